import { CuttingPlanes } from './cutting-planes';
import { LeastSquares } from './least-squares/least-squares';
import { Logarithmic } from './logarithmic';
import { Projection } from './projection';
import { Sqp } from './sqp';

export const modules = { Sqp, LeastSquares, CuttingPlanes, Projection, Logarithmic };
