import { z } from 'globalts/plugin';

const distance = (a, b) => Math.hypot(...a.point.map((x, i) => x - b.point[i]));

/** A Clusterizer. The state of a run lives in the object that it returns. */
export class Territories {
  static description = 'Each search claims the ground around its start and its end.';
  static parameters = z.object({
    radius: z.number().positive().default(0.5).describe('How far a claim reaches.'),
  });

  constructor({ radius }) {
    this.radius = radius;
  }

  createClusters() {
    const resolution = this.radius / 50;
    const minima = [];
    let unclaimed = [];
    const claim = (center) => {
      unclaimed = unclaimed.filter((sample) => distance(sample, center) > this.radius);
    };
    return {
      resolution,
      addSamples(samples) {
        unclaimed = [...unclaimed, ...samples].sort((a, b) => a.value - b.value);
        minima.forEach(claim);
      },
      takeUnclustered: () => unclaimed.shift(),
      addSearch(start, end) {
        [start, end].forEach(claim);
        const isNew = minima.every((known) => distance(known, end) > resolution);
        if (isNew) minima.push(end);
        return isNew;
      },
    };
  }
}
