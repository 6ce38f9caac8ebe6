// `globalts/plugin` exports all of this, so all of it is kept working in every later release.
export { liesOnEdge, slideAlongEdge } from './edge';
export { hypervolume, hypervolumeGain } from './hypervolume';
export { fullLoad, InFlight } from './in-flight';
export { hasHillBetween, MinimaList } from './minima-list';
export { searchIn, type Coordinates } from './coordinates';
export { defaultPopulation, stepParameters } from './parameters';
export { runPortfolio, type Plan } from './portfolio';
export { Reduction } from './reduction';
export { Scalarization } from './scalarization';
export { TradeOff, type Gap } from './trade-off';
