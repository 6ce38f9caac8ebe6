// Written by `pnpm bench best-fronts`, from the true fronts where those are known and else from long runs.
import type { KnownFront } from './suite';

// prettier-ignore
export const BEST_KNOWN: Readonly<Record<string, KnownFront>> = {
  'zdt1': { ideal: [0,0], nadir: [1,1], hypervolume: 0.8766421 },
  'zdt2': { ideal: [0,0], nadir: [1,1], hypervolume: 0.54331031 },
  'zdt4': { ideal: [0,0], nadir: [1,1], hypervolume: 0.8766421 },
  'zdt3': { ideal: [0,-0.77336889], nadir: [0.85185,1], hypervolume: 0.72743284 },
  'zdt6': { ideal: [0.28077537,0], nadir: [1,0.92116519], hypervolume: 0.61620301 },
  'dtlz1': { ideal: [0,0,0], nadir: [0.5,0.5,0.5], hypervolume: 1.1635516 },
  'dtlz2': { ideal: [0,0,0], nadir: [1,1,1], hypervolume: 0.80605859 },
  'dtlz4': { ideal: [0,0,0], nadir: [1,1,1], hypervolume: 0.80606719 },
  'dtlz7': { ideal: [0,0,2.614037], nadir: [0.86,0.86,6], hypervolume: 0.60129193 },
  'dtlz5': { ideal: [0,0,0], nadir: [0.70710678,0.70710678,1], hypervolume: 0.2691189 },
  'f1 and f2': { ideal: [-291.93,-37.22], nadir: [-267.81053,10912181], hypervolume: 1.1265581 },
  'f1 and f8': { ideal: [-291.93,13.38], nadir: [-274.41475,24124.188], hypervolume: 1.1308433 },
  'f8 and f14': { ideal: [388.24,-322.39], nadir: [274931.41,-155.91495], hypervolume: 1.1969842 },
  'f2 and f13': { ideal: [261.98,-35.3], nadir: [12559109,1827.22], hypervolume: 1.1140472 },
  'f6 and f10': { ideal: [31.53,-180], nadir: [273282.07,15408463], hypervolume: 1.2013729 },
  'f6 and f14': { ideal: [16.9,-43.05], nadir: [16558.743,-39.481541], hypervolume: 1.16469 },
  'f1 and f15': { ideal: [-291.93,8.52], nadir: [-252.65988,450.13358], hypervolume: 1.1122106 },
  'f1 and f17': { ideal: [-291.93,19.24], nadir: [-241.41436,41.118736], hypervolume: 1.0835398 },
  'f13 and f21': { ideal: [-55.57,-1000], nadir: [721.90398,-980.07899], hypervolume: 1.0488047 },
  'f8 and f21': { ideal: [127.08,12.13], nadir: [1258.898,25.279569], hypervolume: 1.1783057 },
  'welded beam': { ideal: [2.3809565,0.00043904], nadir: [36.420885,0.015759164], hypervolume: 1.1430502 },
  'two-bar truss': { ideal: [0.0040026939,8432.7404], nadir: [0.051387012,99999.897], hypervolume: 1.0656955 },
  'four-bar truss': { ideal: [1237.8414,0.0027614237], nadir: [2886.3696,0.04], hypervolume: 0.88892332 },
  'disk brake': { ideal: [0.1274,2.0710401], nadir: [2.793,16.654925], hypervolume: 1.0906605 },
  'osyczka': { ideal: [-274,4.0000002], nadir: [-42.013278,76], hypervolume: 0.9681987 },
  'I-beam': { ideal: [127.41241,0.005902607], nadir: [850,0.061374701], hypervolume: 1.1169025 },
  'crashworthiness': { ideal: [1661.7078,6.1428,0.0394], nadir: [1695.2002,10.749535,0.264], hypervolume: 1.0538236 },
  'tanaka': { ideal: [0.041664127,0.041664129], nadir: [1.0384498,1.0384498], hypervolume: 0.51843345 },
};
