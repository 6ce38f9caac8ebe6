import type { Profile } from './profiles';
import type { BudgetReport, Profiles, Report } from './statistics';

interface Chart {
  readonly file: string;
  readonly profile: keyof Profiles;
  readonly title: string;
  readonly x: string;
  readonly y: string;
}

const CHARTS: readonly Chart[] = [
  {
    file: 'targets',
    profile: 'targetProfile',
    title: 'Targets from 1e2 to 1e-8',
    x: 'evaluations per variable',
    y: 'targets reached',
  },
  {
    file: 'data-profile',
    profile: 'dataProfile',
    title: 'Data profile',
    x: 'evaluations per variable',
    y: 'trials that succeeded',
  },
  {
    file: 'performance-profile',
    profile: 'performanceProfile',
    title: 'Performance profile',
    x: 'evaluations over those of the fastest optimizer',
    y: 'trials that succeeded',
  },
];

/** Okabe and Ito's colours, which stay apart under colour blindness. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = ['none', '6 3', '2 2'];
const COLUMNS = 3;
const LINE_HEIGHT = 18;

const penOf = (i: number) => ({
  stroke: COLORS[i % COLORS.length],
  strokeDasharray: DASHES[Math.floor(i / COLORS.length) % DASHES.length],
  strokeWidth: 2,
});

/** XML has no way to write a control character. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, ' ');

/** The part from 1 to `end`, without the steps that are too small to see. */
function visibleSteps(profile: Profile, end: number): Profile {
  const columnOf = (x: number) => Math.round((600 * Math.log(Math.max(1, x))) / Math.log(end));
  const steps = [[1, 0], ...profile].map(([x, y]) => [Math.max(1, x), y] as const);
  const kept = steps.filter(([x], i) => columnOf(x) !== columnOf(steps[i + 1]?.[0] ?? Infinity));
  return [...kept, [end, steps[steps.length - 1][1]]];
}

async function draw(chart: Chart, { budget, slices }: BudgetReport): Promise<string> {
  const [Plot, { parseHTML }] = await Promise.all([
    import('@observablehq/plot'),
    import('linkedom'),
  ]);
  const names = slices[0].optimizers.map(({ optimizer }) => printable(optimizer));
  const panels = slices.map((slice, i) => ({
    ...slice,
    fx: i % COLUMNS,
    fy: Math.floor(i / COLUMNS),
  }));
  const lastSteps = slices[0].optimizers.map((own) => own[chart.profile].at(-1)?.[0] ?? 1);
  const end = Math.max(
    2,
    chart.profile === 'performanceProfile' ? 1.2 * Math.max(...lastSteps) : budget,
  );

  const marginTop = LINE_HEIGHT * (names.length + 4);
  // Title and legend stand in the margin above the first panel.
  const inMargin = (line: number) =>
    ({
      fx: () => 0,
      fy: () => 0,
      frameAnchor: 'top-left',
      dy: line * LINE_HEIGHT - marginTop,
    }) as const;
  const inPanels = { fx: 'fx', fy: 'fy' };

  const svg = Plot.plot({
    document: (parseHTML('<html></html>') as { document: never }).document,
    width: 960,
    height: marginTop + 50 + (panels.length === 1 ? 420 : 240 * Math.ceil(panels.length / COLUMNS)),
    marginTop,
    marginLeft: 60,
    marginBottom: 50,
    style: { fontSize: '12px', color: 'black' },
    x: { type: 'log', domain: [1, end], label: chart.x, labelAnchor: 'center', labelArrow: 'none' },
    y: { domain: [0, 1], ticks: 5, label: chart.y, labelAnchor: 'center', labelArrow: 'none' },
    fx: { axis: null },
    fy: { axis: null, padding: 0.15 },
    marks: [
      Plot.ruleY(
        panels.flatMap(({ fx, fy }) => [0, 0.2, 0.4, 0.6, 0.8, 1].map((y) => ({ fx, fy, y }))),
        { ...inPanels, y: 'y', stroke: '#ddd' },
      ),
      Plot.text(panels, {
        ...inPanels,
        text: ({ label }: (typeof panels)[number]) => printable(label),
        frameAnchor: 'top-left',
        dy: -LINE_HEIGHT,
      }),
      Plot.text([`${chart.title}, budget ${budget}·n`], { ...inMargin(0.7), fontSize: 15 }),
      names.map((name, i) => [
        Plot.vector([name], {
          ...inMargin(i + 2.35),
          ...penOf(i),
          length: 24,
          rotate: 90,
          anchor: 'start',
          shape: 'spike',
          r: 0,
        }),
        Plot.text([name], { ...inMargin(i + 2), dx: 32 }),
        Plot.line(
          panels.flatMap(({ fx, fy, optimizers }) =>
            visibleSteps(optimizers[i][chart.profile], end).map(([x, y]) => ({ fx, fy, x, y })),
          ),
          { ...inPanels, ...penOf(i), x: 'x', y: 'y', curve: 'step-after' },
        ),
      ]),
    ],
  }) as { outerHTML: string };
  // A file of its own needs the namespace, and a ground that dark viewers do not show through.
  return svg.outerHTML.replace(
    /^<svg([^>]*)>/,
    '<svg xmlns="http://www.w3.org/2000/svg"$1><rect width="100%" height="100%" fill="white"/>',
  );
}

/** SVG documents by file name: each profile under each budget, with a panel for each slice. */
export async function plotsOf({ budgets }: Report): Promise<Map<string, string>> {
  const plots = new Map<string, string>();
  for (const report of budgets)
    for (const chart of CHARTS)
      plots.set(`${chart.file}-${report.budget}n.svg`, await draw(chart, report));
  return plots;
}
