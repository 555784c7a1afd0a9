import { expect, test } from 'vitest';
import { palettise } from '../../www/workbench/exports/gif-colours.ts';

test('an animation’s palette keeps every grey, and colours closely', () => {
  const worstError = (colourAt) => {
    const rgba = new Uint8ClampedArray(
      Array.from({ length: 65536 }, (_, at) => [...colourAt(at % 256, at >> 8), 255]).flat(),
    );
    const { palette, indices } = palettise(rgba);
    expect(palette.length).toBeLessThanOrEqual(256);
    const error = (entry, at) =>
      Math.max(...palette[entry].map((level, band) => Math.abs(level - rgba[4 * at + band])));
    return indices.reduce((worst, entry, at) => Math.max(worst, error(entry, at)), 0);
  };
  expect(worstError(() => [9, 80, 200])).toBe(0);
  expect(worstError((x) => [x, x, x])).toBe(0);
  // 256 entries on this plane of colours lie 16 levels apart.
  expect(worstError((x, y) => [x, y, 0.5 * x + 64])).toBeLessThanOrEqual(12);
});
