/** Mouse, touch and keyboard on a picture, as pans and zooms. */

interface Gestures {
  /** Points are relative to the pane under them. */
  drag(right: number, down: number, x: number): void;
  zoom(factor: number, x?: number, y?: number): void;
  toggleZoom(x: number, y: number): void;
  fit(): void;
}

const KEY_PAN = 48;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [KEY_PAN, 0],
  ArrowRight: [-KEY_PAN, 0],
  ArrowUp: [0, KEY_PAN],
  ArrowDown: [0, -KEY_PAN],
};

/** Without `plainWheel` the wheel scrolls the page, and zooms only with Ctrl or a pinch. */
export function listenForGestures(element: HTMLElement, on: Gestures, plainWheel: boolean): void {
  const pointers = new Map<number, [number, number]>();
  let pane: Element = element;
  const locate = (event: MouseEvent, anew: boolean): [number, number] => {
    if (anew) pane = (event.target as Element).closest('.pane') ?? element;
    const { left, top } = pane.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, locate(event, pointers.size === 0));
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from) return;
    const [x, y] = locate(event, false);
    pointers.set(event.pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const reach = (point: number[], to: [number, number]): number =>
      Math.hypot((point[0] ?? 0) - to[0], (point[1] ?? 0) - to[1]) || 1;
    if (other) on.zoom(reach([x, y], other) / reach(from, other), ...other);
    else on.drag(x - from[0], y - from[1], x);
  });
  for (const type of ['pointerup', 'pointercancel'] as const) {
    element.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  element.addEventListener('dblclick', (event) => on.toggleZoom(...locate(event, false)));

  const wheel = (event: WheelEvent): void => {
    if (!plainWheel && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 20);
    // A pinch on a trackpad arrives as small steps with Ctrl.
    on.zoom(
      Math.exp(-Math.max(-100, Math.min(pixels * (event.ctrlKey ? 5 : 1), 100)) / 400),
      ...locate(event, true),
    );
  };
  element.addEventListener('wheel', wheel, { passive: false });

  element.addEventListener('keydown', (event) => {
    if (event.target !== element || event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) on.drag(...arrow, Number.NaN);
    else if (event.key === '+' || event.key === '=') on.zoom(Math.SQRT2);
    else if (event.key === '-') on.zoom(Math.SQRT1_2);
    else if (event.key === '0') on.fit();
    else return;
    event.preventDefault();
  });
}
