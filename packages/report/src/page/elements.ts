type Child = Node | string | false | undefined;

/** Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Pick<HTMLElement, 'id' | 'className' | 'title'>>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.filter((child) => child !== false && child !== undefined));
  return created;
}

export function section(id: string, heading: string, ...children: Child[]): HTMLElement {
  return element('section', { id }, element('h2', {}, heading), ...children);
}

export const note = (text: string) => element('p', { className: 'note' }, text);

export interface Choice {
  readonly label: string;
  readonly options: readonly string[];
  readonly first?: number;
}

const NARROWEST_CHART = 240;

export const REDRAW = 'redraw';

/** A chart under its menus. It is drawn again when a choice or the room for it changes, and on the event `REDRAW`. */
export function chart(
  choices: readonly Choice[],
  draw: (chosen: number[], width: number) => Element,
): HTMLElement {
  const canvas = element('div', { className: 'chart' });
  let width = 0;
  const redraw = () =>
    canvas.replaceChildren(
      draw(
        menus.map((menu) => menu.selectedIndex),
        width,
      ),
    );

  const menus = choices.map(({ label, options, first = 0 }) => {
    const menu = element('select', {}, ...options.map((text) => element('option', {}, text)));
    menu.ariaLabel = label;
    menu.selectedIndex = first;
    menu.addEventListener('change', redraw);
    return menu;
  });
  new ResizeObserver(() => {
    const room = Math.max(canvas.clientWidth, NARROWEST_CHART);
    if (room === width) return;
    width = room;
    redraw();
  }).observe(canvas);

  const labelled = menus.map((menu, i) => element('label', {}, choices[i].label, menu));
  const whole = element('div', {}, element('div', { className: 'menus' }, ...labelled), canvas);
  whole.addEventListener(REDRAW, redraw);
  return whole;
}
