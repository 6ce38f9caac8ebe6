import { InputError } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../../test/support/files';
import { TextFile } from './text-file';
import { readVtdirect } from './vtdirect';

const read = (text) => readVtdirect(new TextFile('a.nml', text));

const AS_IN_THE_PROGRAM = { diameterUnits: 'user', stopAtRoundOff: true };

test('every setting reaches its parameter, with its line', () => {
  const { config, bounds, locate } = read(`&PScheme n_subdomains=3 n_masters=2 bin=4 /
    &PROBLEM N=3
      LB(1:3)=-1,5,0
      UB(1:3)=1,5,10 /
    &OPTPARM iter_lim=7 eval_lim=800 diam_lim=1.0E-5 objf_conv=0.01
      eps_fmin=1e-3 c_switch=1 min_sep=0.5 weight(1:3)=4,1,2
      n_optbox=2 /
    &CHKPTOP chkpt_start=1 /`);
  expect(bounds).toEqual([
    [-1, 1],
    [5, 5],
    [0, 10],
  ]);
  expect(config).toEqual({
    module: 'Direct',
    subdomains: 3,
    masters: 2,
    binSize: 4,
    maxIterations: 7,
    maxEvaluations: 800,
    minDiameter: 1e-5,
    minImprovement: 0.01,
    epsilon: 1e-3,
    minSeparation: 0.5,
    weights: [8, 20],
    separationWeights: [4, 10 * Math.SQRT2],
    ...AS_IN_THE_PROGRAM,
    bestBoxes: 2,
  });
  expect([['epsilon'], ['binSize'], []].map(locate)).toEqual(['a.nml:6', 'a.nml:1', 'a.nml']);
});

test.each(['0', '.FALSE.', 'f'])('a limit of 0 is none, and c_switch=%s is aggressive', (off) => {
  const { config, bounds } = read(`&OPTPARM iter_lim=0 diam_lim=0.0 min_sep=0 c_switch=${off} /`);
  expect(config).toEqual({
    module: 'Direct',
    epsilon: 0,
    selection: 'aggressive',
    ...AS_IN_THE_PROGRAM,
  });
  expect(bounds).toBeUndefined();
  expect(read('&OPTPARM c_switch=.TRUE. /').config).not.toHaveProperty('selection');
});

test.each([
  '&problem n=3, lb=-1.5,-1.5,0, ub=2,2,2,/',
  '&PROBLEM LB = 2*-1.5 0 UB = 3*2. /',
  'A title\n! N=9\n&Problem ! the box / x=1\n N = 3\n LB( 1 : 2 ) = -1.5D0, ! two\n -15.0-1\n LB(3)=0 UB(:)=3*+.2d1\n/ the end',
  '$PROBLEM LB=3*0 LB(:2)=2*-1.5 UB(1)=2,2,2 $END',
  '&PROBLEM LB(1:3:2)=-1.5,0 LB=,-1.5 UB=2,2,9 UB=2*,2 &end',
  '&PROBLEM\n\tLB=-1.5\n,-1.5\n,0\n,UB=2 2 2/',
])('%j gives the same box', (text) => {
  expect(read(text).bounds).toEqual([
    [-1.5, 2],
    [-1.5, 2],
    [0, 2],
  ]);
});

test.each([
  ['&OPTPARM\n iter_limit=5 /', /^a.nml:2: .*"iter_limit". Did you mean "iter_lim"/],
  ['&OPTPARAM /', /^a.nml:1: .*Did you mean "OPTPARM"/],
  ['&OPTPARM N=2 /', /N belongs in &PROBLEM/],
  ['&OPTPARM /\n&optparm /', /^a.nml:2: &optparm appears twice/],
  ['&PROBLEM N=2\n&OPTPARM /', /^a.nml:1: &PROBLEM is never closed/],
  ['&OPTPARM iter_lim=5', /never closed/],
  ['&OPTPARM /\n iter_lim=5', /^a.nml:2: "iter_lim=5" is outside any group/],
  ['&OPTPARM iter_lim 5 /', /expected name=value; received "iter_lim 5/],
  ['! nothing', /expected a group/],
  ['&OPTPARM eps_fmin=0,001 /', /takes 1 value.*decimal comma/],
  ['&OPTPARM eps_fmin=1/1000 /', /must be a number, at least 0; received "1\/1000"/],
  ['&OPTPARM iter_lim=2.5 /', /iter_lim must be a whole number/],
  ['&OPTPARM eval_lim=-1 /', /eval_lim must be a whole number, at least 0/],
  ['&OPTPARM iter_lim(1)=2 /', /takes no subscript/],
  ['&OPTPARM c_switch=2 /', /one of 0, 1; received "2"/],
  ['&OPTPARM c_switch=0\n eps_fmin=1e-4 /', /^a.nml:2: aggressive selection.*needs eps_fmin=0/],
  ['&OPTPARM weight=1,0 /', /weight must be a number above 0/],
  ['&OPTPARM min_sep=2 /', /must give LB and UB/],
  ['&PROBLEM N=0 /', /1 to 1000 are allowed/],
  ['&PROBLEM N=3\n LB=0,0 UB=3*1 /', /^a.nml:2: LB\(3\) is missing/],
  ['&PROBLEM N=1 LB=0 /', /UB\(1\) is missing/],
  ['&PROBLEM N=1 LB=0,0 UB=1 /', /LB\(2\) is given, but N is 1/],
  ['&PROBLEM LB(1:2)=3*0 /', /takes 2 value/],
  ['&PROBLEM LB(0:1)=0,0 /', /subscript counted from 1/],
  ['&PROBLEM LB=999999999*0 /', /at most 10000 values/],
  ['&PROBLEM LB=2 UB=1 /', /LB\(1\) and UB\(1\): the bounds are reversed/],
  ['&PROBLEM LB=0 UB=1D999 /', /UB must be a finite number/],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('any jumble is read or refused as input', () => {
  const pieces = fc.constantFrom(
    ...'&PROBLEM N LB UB = ( ) : , / * 2 -1. ! $ & \n'.split(' '),
    ' ',
  );
  fc.assert(
    fc.property(fc.array(pieces), (jumble) => {
      try {
        read(`&PROBLEM ${jumble.join('')} /`);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 2000 },
  );
});

test('the example runs within the bounds of its namelist', async () => {
  const example = 'examples/vtdirect/rosenbrock';
  const { stdout } = await cli(['run', `${example}.ts`, '-o', `${example}.nml`, '--json']);
  const { x, stopReason, minima } = JSON.parse(stdout);
  expect(stopReason).toBe('minDiameter');
  expect(x).toEqual(Array(4).fill(expect.closeTo(1, 2)));
  expect(Math.hypot(...minima[1].x.map((t, i) => t - x[i]))).toBeGreaterThanOrEqual(1.5);
});

test('a value that Direct refuses is reported with its line', async () => {
  const folder = folderWith({
    'f.mjs': 'export default ([x]) => x;',
    'a.NML': '&PROBLEM LB=0 UB=1 /\r\n&PScheme n_subdomains=99999 /\r\n',
  });
  const { code, stderr } = await cli(['run', 'f.mjs', '-o', 'a.NML'], folder);
  expect(code).toBe(2);
  expect(stderr).toMatch(/a\.NML:2: subdomains of Direct must be/);
});
