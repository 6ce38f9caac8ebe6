/** At most 0 on the disc of radius 6 around (5, 4), which leaves out the free minimum. */
export function outsideDisc([x, y]: number[]): number {
  return Math.hypot(x - 5, y - 4) - 6;
}
