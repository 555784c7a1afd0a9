/** The solvers' colours, measured by CIEDE2000, in which about 2 is the least difference that can be seen. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { raceColours } from '../../www/widgets/palette.ts';

/** On linear RGB. Machado, Oliveira and Fernandes 2009, at full severity. */
const COLOUR_BLIND = {
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
};
/** To XYZ, as shares of white. */
const XYZ = [
  [0.43395, 0.37621, 0.18984],
  [0.21267, 0.71516, 0.07217],
  [0.01776, 0.10948, 0.87276],
];
/** The rivals of aamm, the same with sor, the deblurrers, and aamm-inexact three times against aamm. */
const RACES = [
  [0, 5, 7, 10],
  [12, 0, 5, 7],
  [0, 1, 2, 3],
  [0, 1, 5, 7],
];

const times = (matrix, vector) =>
  matrix.map((row) => row.reduce((sum, weight, at) => sum + weight * vector[at], 0));

function linear(hex) {
  const levels = [...Buffer.from(hex, 'hex')].map((byte) => byte / 255);
  return levels.map((level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4));
}

function lab(rgb) {
  const shares = times(
    XYZ,
    rgb.map((level) => Math.min(Math.max(level, 0), 1)),
  );
  const [x, y, z] = shares.map((share) => (share > 0.008856 ? Math.cbrt(share) : 7.787 * share + 16 / 116));
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

function ciede2000(first, second) {
  const { hypot, sqrt, sin, cos, atan2, exp, PI } = Math;
  const degree = PI / 180;
  const vividness = (chroma) => sqrt(chroma ** 7 / (chroma ** 7 + 25 ** 7));
  const stretch = 1.5 - vividness((hypot(first[1], first[2]) + hypot(second[1], second[2])) / 2) / 2;
  const [[l1, c1, h1], [l2, c2, h2]] = [first, second].map(([l, a, b]) => [
    l,
    hypot(stretch * a, b),
    atan2(b, stretch * a),
  ]);
  const turn = atan2(sin(h2 - h1), cos(h2 - h1));
  const [l, c, h] = [(l1 + l2) / 2 - 50, (c1 + c2) / 2, (h1 + turn / 2 + 2 * PI) % (2 * PI)];
  const t =
    1 -
    0.17 * cos(h - 30 * degree) +
    0.24 * cos(2 * h) +
    0.32 * cos(3 * h + 6 * degree) -
    0.2 * cos(4 * h - 63 * degree);
  const lightness = (l2 - l1) / (1 + (0.015 * l * l) / sqrt(20 + l * l));
  const chroma = (c2 - c1) / (1 + 0.045 * c);
  const hue = (2 * sqrt(c1 * c2) * sin(turn / 2)) / (1 + 0.015 * c * t);
  const rotation = -2 * vividness(c) * sin(60 * degree * exp(-(((h / degree - 275) / 25) ** 2)));
  return sqrt(lightness ** 2 + chroma ** 2 + hue ** 2 + rotation * chroma * hue);
}

function closest(colours) {
  const labs = colours.map(lab);
  return Math.min(...labs.flatMap((one, at) => labs.slice(at + 1).map((other) => ciede2000(one, other))));
}

function coloursIn(file, name) {
  const css = readFileSync(join(import.meta.dirname, '../..', 'www/styles', file), 'utf8');
  return css
    .split('@media')
    .map((theme) => [...theme.matchAll(new RegExp(`--${name}: #(\\w+)`, 'g'))].map(([, hex]) => linear(hex)));
}

test('the measure agrees with scikit-image', () => {
  expect(closest(['1f5fbf', '8f4ce6'].map(linear))).toBeCloseTo(19.78, 1);
});

for (const [index, theme] of ['light', 'dark'].entries()) {
  test(`the solvers’ ${theme} colours can be told apart, and read as text`, () => {
    const colours = coloursIn('series.css', 'series-\\d+')[index];
    expect(colours).toHaveLength(15);
    expect(closest(colours)).toBeGreaterThan(15);
    for (const [name, matrix] of Object.entries(COLOUR_BLIND)) {
      const seen = colours.map((colour) => times(matrix, colour));
      expect(closest(seen), name).toBeGreaterThan(5);
      for (const race of RACES)
        expect(closest(race.map((place) => seen[place])), `${name}: ${race}`).toBeGreaterThan(12);
    }
    const [surface, ...inks] = [...coloursIn('theme.css', 'surface')[index], ...colours].map(
      (rgb) => times(XYZ, rgb)[1] + 0.05,
    );
    for (const ink of inks) expect(Math.max(ink / surface, surface / ink)).toBeGreaterThan(4.5);
  });
}

test('no two runs of a race share a colour, and a solver’s first run has its own', () => {
  const solvers = Array.from({ length: 15 }, (_, place) => String(place));
  const catalogue = { problems: [{ solvers }] };
  for (const first of solvers) {
    for (const last of solvers) {
      const colours = raceColours(catalogue, [first, first, first, last]);
      expect(new Set(colours).size).toBe(4);
      expect([colours[0], colours[last === first ? 0 : 3]]).toEqual(
        [first, last].map((place) => `var(--series-${place})`),
      );
    }
  }
});
