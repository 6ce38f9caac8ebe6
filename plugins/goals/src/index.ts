import { GapModel } from './gap-model';
import { SmsEmoa } from './sms-emoa';

export const modules = { SmsEmoa, GapModel };
export { scalarizing } from './scalarizing';
