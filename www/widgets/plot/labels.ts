/** Finds room for the words at the ends of curves. */
import type { Area, Point } from '../plot.ts';

/** Where a label's baseline may go, in lines below its curve's end. The first that is clear wins. */
const DROPS = [-0.45, 1.2, 0.35, -1.45, 2.2, -2.45, 3.2];
/** A character's width, in lines. */
const CHARACTER = 0.65;

function overlap(a: Area, b: Area): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

function crosses(line: Point[], box: Area): boolean {
  return line.some(([toX, toY], index) => {
    const [fromX, fromY] = line[index - 1] ?? [toX, toY];
    // The part of this segment that lies between the box's sides.
    const [left, right] = [
      Math.max(box.left, Math.min(fromX, toX)),
      Math.min(box.right, Math.max(fromX, toX)),
    ];
    if (left > right) return false;
    const heightAt = (x: number): number => fromY + ((toY - fromY) * (x - fromX)) / (toX - fromX);
    const heights = fromX === toX ? [fromY, toY] : [heightAt(left), heightAt(right)];
    return Math.min(...heights) < box.bottom && Math.max(...heights) > box.top;
  });
}

/**
 * Gives the start of each label's baseline, clear of the other labels and, if it can be, of the `lines`. The labels
 * come highest first.
 */
export function placeLabels(
  labels: { end: Point; text: string }[],
  lines: Point[][],
  area: Area,
  fontSize: number,
): Point[] {
  const taken: Area[] = [];
  const cost = (box: Area): number =>
    9 * Number(taken.some((other) => overlap(box, other))) +
    3 * Number(box.bottom > area.bottom || box.top < area.top - fontSize) +
    Number(lines.some((line) => crosses(line, box)));
  const places = labels.map(({ end: [x, y], text }): Point => {
    const [left, margin] = [x + 0.55 * fontSize, 0.1 * fontSize];
    const best = DROPS.map((drop): Area => {
      const bottom = y + drop * fontSize + margin;
      return {
        left,
        right: left + CHARACTER * fontSize * text.length,
        top: bottom - 0.95 * fontSize,
        bottom,
      };
    }).reduce((best, box) => (cost(box) < cost(best) ? box : best));
    taken.push(best);
    return [left, best.bottom - margin];
  });
  // Labels in one column trade places, to keep the order of their curves.
  return places.map((place) => {
    const column = places.filter(([x]) => x === place[0]);
    return column.toSorted((a, b) => a[1] - b[1])[column.indexOf(place)] ?? place;
  });
}
