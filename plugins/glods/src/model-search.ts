import { byValue, distance, type Point, type Run, type Sample } from '@globalts/core';
import { RadialModel } from './radial-model';

/** A fit costs the cube of the nodes. */
const MOST_NODES = 150;
/** Nodes keep this share of the usual distance between samples from each other. */
const LEAST_GAP = 0.15;
const MOST_PROPOSALS = 3;

/** The search step that the thesis proposes: the local minima of a model of radial basis functions. */
export class ModelSearch {
  private nodes: Sample[] = [];
  private sinceFit = 0;

  constructor(private readonly run: Pick<Run, 'dimension' | 'box'>) {}

  /** Of two samples that are close together the model keeps the lower. */
  learn(sample: Sample): void {
    if (sample.value === Infinity) return;
    const gap = LEAST_GAP * this.spacing;
    const isClose = ({ point }: Sample) => distance(point, sample.point, 'euclidean') < gap;
    if (this.nodes.some((node) => node.value <= sample.value && isClose(node))) return;
    this.nodes = [...this.nodes.filter((node) => !isClose(node)), sample];
    if (this.nodes.length > MOST_NODES) this.nodes = this.nodes.sort(byValue).slice(0, -1);
    this.sinceFit++;
  }

  /** Minima of the model where no node lies, those below the lowest nodes first. */
  propose(): Point[] {
    const { nodes, spacing, run } = this;
    if (nodes.length < run.dimension + 2 || this.sinceFit < nodes.length / 10) return [];
    this.sinceFit = 0;
    const model = RadialModel.through(nodes, 2 * spacing);
    if (!model) return [];
    const ranked = nodes.toSorted(byValue);
    const isNear = (a: Point, reach: number) => (b: Point) => distance(a, b, 'euclidean') < reach;
    const points = ranked.map(({ point }) => point);
    const proposals: Point[] = [];
    const starts = points.filter((point, k) => !points.slice(0, k).some(isNear(point, spacing)));
    for (const start of starts.slice(0, 2 * MOST_PROPOSALS)) {
      const end = model.minimumBelow(start, run.box);
      if (![...points, ...proposals].some(isNear(end, spacing / 200))) proposals.push(end);
    }
    return proposals.slice(0, MOST_PROPOSALS);
  }

  private get spacing(): number {
    const { dimension: n } = this.run;
    return Math.sqrt(n / 2) * (this.nodes.length + 1) ** (-1 / n);
  }
}
