/** Finds room on a chart for each curve's name, beside the curve and clear of all else. */
import type { Area, Point } from '../../widgets/plot.ts';

/** How far apart a curve is sampled, in pixels. */
const STRIDE = 5;
/** A character's width, in ems. */
const CHARACTER = 0.64;
/** Where along its curve a name may go. The earlier are preferred. */
const SHARES = [0.6, 0.7, 0.5, 0.8, 0.4, 0.9, 0.3, 0.97, 0.2, 0.1];
/** To which side of that point: right and down. */
const SIDES: Point[] = [
  [1, -1],
  [-1, 1],
  [0, -1],
  [0, 1],
  [-1, -1],
  [1, 1],
  [1, 0],
  [-1, 0],
];

/** The room that a line of text takes. `side` is −1 if it ends at the point, 0 if centred there, and 1 if it starts. */
export function boxOf(text: string, [x, baseline]: Point, side: number, em: number): Area {
  const width = CHARACTER * em * text.length;
  const left = x + ((side - 1) * width) / 2;
  return { left, right: left + width, top: baseline - 0.85 * em, bottom: baseline + 0.25 * em };
}

function distance([x, y]: Point, { left, right, top, bottom }: Area): number {
  return Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
}

function overlap(a: Area, b: Area): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Evenly spaced points along the part of a line that is in sight. */
export function trace(line: Point[], area: Area): Point[] {
  const points: Point[] = [];
  let last: Point = [Number.NEGATIVE_INFINITY, 0];
  for (const [index, [x, y]] of line.entries()) {
    const [fromX, fromY] = line[index - 1] ?? [x, y];
    const count = Math.min(200, Math.ceil(Math.hypot(x - fromX, y - fromY) / STRIDE) || 1);
    for (let step = 1; step <= count; step++) {
      const point: Point = [fromX + ((x - fromX) * step) / count, fromY + ((y - fromY) * step) / count];
      if (distance(point, area) > 1 || Math.hypot(point[0] - last[0], point[1] - last[1]) < 0.8 * STRIDE)
        continue;
      points.push(point);
      last = point;
    }
  }
  return points;
}

/** The best place for a name on its `own` trace, as the middle of its baseline. */
export function placeName(
  name: string,
  own: Point[],
  around: { others: Point[]; taken: Area[]; area: Area; em: number },
): Point | undefined {
  const { others, taken, area, em } = around;
  let best: { at: Point; cost: number } | undefined;
  for (const [rank, share] of SHARES.entries()) {
    const [x, y] = own[Math.floor(share * own.length)] ?? [];
    if (x === undefined || y === undefined) break;
    for (const [right, down] of SIDES) {
      const reach = (CHARACTER * em * name.length) / 2 + (down ? 0.25 : 0.7) * em;
      const at: Point = [x + right * reach, y + (0.3 + 0.95 * down) * em];
      const box = boxOf(name, at, 0, em);
      if (box.left < area.left || box.right > area.right || box.top < area.top || box.bottom > area.bottom)
        continue;
      // A name beside another curve would be read as that one's.
      const nearest = others.reduce((least, point) => Math.min(least, distance(point, box)), em);
      const cost =
        40 * taken.filter((other) => overlap(box, other)).length +
        [...own, ...others].filter((point) => distance(point, box) < 2).length +
        6 * (1 - nearest / em) +
        0.1 * rank;
      if (!best || cost < best.cost) best = { at, cost };
      if (cost < 1) return at;
    }
  }
  return best?.at;
}
