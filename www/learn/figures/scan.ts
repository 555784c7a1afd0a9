/** A simulated MRI scan: what is measured, what each coil sees, and four solvers that reconstruct it. */
import type { Frame, ScanStanding } from '../../engine/types.ts';
import { energyPlot, lowestEnergy } from '../../widgets/energy-plot.ts';
import type { Figure, Knob } from '../kit/figure.ts';
import { Gallery } from '../kit/gallery.ts';
import { Graph } from '../kit/graph.ts';
import { Player } from '../kit/player.ts';

const COILS = 8;
const GRADIENTS = 80;
/** How far one lane goes on after the race, to find E*. */
const YARDSTICK_GRADIENTS = 240;
/** The skull is five times as bright as the brain, where the faults show. */
const BRIGHTENING = 2;

type Picture = Omit<Frame, 'region'>;

function square(levels: Float64Array, gain = BRIGHTENING): Picture {
  const rgba = new Uint8ClampedArray(4 * levels.length).fill(255);
  for (const [index, level] of levels.entries()) rgba.fill(gain * level, 4 * index, 4 * index + 3);
  const side = Math.sqrt(levels.length);
  return { width: side, height: side, pixels: { rgba } };
}

function maskChoice(figure: Figure): Knob<'poisson' | 'radial'> {
  return figure.choice('mask', 'Which frequencies are measured', {
    poisson: 'Scattered',
    radial: 'Along spokes',
  });
}

const decibels = (psnr = 0): string => `${psnr.toFixed(1)} dB`;

export function sampling(figure: Figure): void {
  const gallery = figure.add(new Gallery('A simulated scan', 'A slice through a model head', 3, 'wide'));
  const mask = maskChoice(figure);
  figure.compute(async () => {
    const rows = await figure.experiment('scan', Number(mask.value === 'radial'));
    gallery.show(0, square(rows.truth), 'the truth');
    gallery.show(1, square(rows.spectrum, 1), 'k-space, as measured');
    gallery.show(2, square(rows.zeroFilled), 'zero-filled');
    figure.report({
      'Share measured': `${Math.round(100 * (rows.share[0] ?? 0))}%`,
      'PSNR of zero filling': decibels(rows.psnr[0]),
    });
  });
}

export function coils(figure: Figure): void {
  const gallery = figure.add(new Gallery('One head, eight views', 'The model head', COILS, 'wide'));
  figure.compute(async () => {
    const { coils, truth } = await figure.experiment('scan', 0);
    for (let coil = 0; coil < COILS; coil++) {
      const view = coils.subarray(coil * truth.length, (coil + 1) * truth.length);
      gallery.show(coil, square(view, 2 * BRIGHTENING), `coil ${coil + 1}`);
    }
  });
}

interface Film {
  /** For each lane, its standing after each number of gradient evaluations, from 1 up. */
  lanes: (Omit<ScanStanding, 'magnitudes'> & { picture: Picture })[][];
  least?: number;
}

export function scanRace(figure: Figure): void {
  const solvers = figure.catalogue.solvers.filter(({ deblurs }) => deblurs).map(({ name }) => name);
  const gallery = figure.add(new Gallery('The reconstructions', 'The model head', solvers.length, 'wide'));
  const quality = figure.add(new Graph('How near the truth'));
  const energy = figure.add(new Graph('How near the minimum'));
  const player = new Player(figure, { last: GRADIENTS - 1, name: (position) => `Gradient ${position + 1}` });
  const mask = maskChoice(figure);
  const finished = new Map<boolean, Film>();

  function draw({ lanes, least }: Film, position: number): void {
    const curves = solvers.map((name, lane) => ({
      name,
      colour: figure.colour(name),
      samples: lanes[lane] ?? [],
    }));
    const shown = Math.min(position, (lanes[0]?.length ?? 0) - 1);
    const scores = curves.map(({ name, samples }) => `${name}, ${decibels(samples[shown]?.psnr)}`);
    for (const [lane, score] of scores.entries()) gallery.show(lane, lanes[lane]?.[shown]?.picture, score);
    const x = { label: 'gradient evaluations', domain: [0, GRADIENTS] as [number, number] };
    quality.show({
      x,
      y: { label: 'PSNR (dB)', domain: [20, 50] },
      series: curves.map(({ samples, ...curve }, marker) => ({
        ...curve,
        marker,
        points: samples.map(({ gradients, psnr }) => [gradients, psnr]),
      })),
      description: `The PSNR after ${shown + 1} gradient evaluations: ${scores.join('; ')}.`,
      sketch: (pen) => pen.upright(shown + 1),
    });
    const plot = energyPlot(curves, 'gradients', least);
    energy.show({
      ...plot,
      x,
      y: { ...plot.y, domain: [3e-5, 10] },
      sketch: (pen) => pen.upright(shown + 1),
    });
  }

  async function record(radial: boolean): Promise<Film> {
    const film: Film = { lanes: solvers.map(() => []) };
    for (let gradients = 1; gradients <= GRADIENTS; gradients++) {
      const standings = await Promise.all(
        solvers.map((_, lane) => figure.engine.call('scan', radial, lane, gradients)),
      );
      for (const [lane, { magnitudes, ...standing }] of standings.entries()) {
        film.lanes[lane]?.push({ ...standing, picture: square(magnitudes) });
      }
      player.show((position) => draw(film, position));
      await figure.checkpoint();
    }
    const samples = [];
    for (let gradients = GRADIENTS; gradients <= YARDSTICK_GRADIENTS; gradients += 20) {
      samples.push(await figure.engine.call('scan', radial, solvers.indexOf('bosvs'), gradients));
      await figure.checkpoint();
    }
    return { ...film, least: lowestEnergy([{ samples }]) };
  }

  figure.compute(async () => {
    const radial = mask.value === 'radial';
    const names = ['Zero-filled', ...solvers.map((name) => `Gradients to 40 dB, ${name}`)];
    const report = (values: string[]): void =>
      figure.report(Object.fromEntries(names.map((name, index) => [name, values[index] ?? '…'])));
    report([]);
    const film = finished.get(radial) ?? (await record(radial));
    finished.set(radial, film);
    player.show((position) => draw(film, position));
    const arrivals = film.lanes.map(
      (lane) => lane.find(({ psnr }) => psnr >= 40)?.gradients ?? `over ${GRADIENTS}`,
    );
    report([decibels(film.lanes[0]?.[0]?.psnr), ...arrivals.map(String)]);
  });
}
