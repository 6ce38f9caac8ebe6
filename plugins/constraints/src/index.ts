import type { ModuleClass } from '@globalts/core';
import { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from './penalties';

export { AdditivePenalty, BarrierPenalty, QuadraticPenalty };
export const modules: ModuleClass[] = [QuadraticPenalty, BarrierPenalty, AdditivePenalty];
