/** A place in a chart, in the pixels of its scales. */
export type Pixel = readonly [x: number, y: number];

/** A drag that is shorter than this is a click. */
const LEAST_DRAG = 4;

/** Shows a box while the pointer is dragged over a chart, and then tells its corners. A click has none. */
export function onBrush(chart: Element, take: (...corners: Pixel[]) => void): void {
  const svg = chart as SVGSVGElement;
  const box = document.createElementNS('http://www.w3.org/2000/svg', 'rect');
  box.classList.add('brush');
  const pixelOf = ({ clientX, clientY }: PointerEvent): Pixel => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    return [x, y];
  };
  const drag = (down: PointerEvent) => {
    const from = pixelOf(down);
    const draw = (event: PointerEvent) => {
      const [x, y] = pixelOf(event);
      const sides = {
        x: Math.min(x, from[0]),
        y: Math.min(y, from[1]),
        width: Math.abs(x - from[0]) + 1,
        height: Math.abs(y - from[1]) + 1,
      };
      for (const [name, size] of Object.entries(sides)) box.setAttribute(name, String(size));
      svg.append(box);
    };
    const end = (event: PointerEvent) => {
      removeEventListener('pointermove', draw);
      const to = pixelOf(event);
      take(...(Math.hypot(to[0] - from[0], to[1] - from[1]) < LEAST_DRAG ? [] : [from, to]));
    };
    addEventListener('pointermove', draw);
    addEventListener('pointerup', end, { once: true });
  };
  svg.classList.add('brushable');
  // Plot's pointer stops this event, so it is caught on its way down.
  svg.addEventListener('pointerdown', drag, { capture: true });
}
