/** Ways to group a picture's edges: by direction, and across colours. */
import type { Frame, Source } from '../../engine/types.ts';
import { sampleSource } from '../../widgets/samples.ts';
import type { Figure } from '../kit/figure.ts';
import { Gallery } from '../kit/gallery.ts';
import { Solving } from '../kit/solving.ts';
import { disc, STRENGTH } from './subjects.ts';

const SIDE = 36;
const rgba = Uint8Array.from(disc(SIDE, SIDE / 2, 12).flatMap((level) => [level, level, level, 255]));
const DISC: Source = { id: 'disc', origin: { width: SIDE, height: SIDE, rgba } };

function centre(frame: Frame | undefined): string {
  return frame && 'rgba' in frame.pixels ? String(frame.pixels.rgba[2 * SIDE * (SIDE + 1)]) : '';
}

export function models(figure: Figure): void {
  const gallery = figure.add(new Gallery('One disc under three models', 'A bright disc', 4));
  const lambda = figure.slider('lambda', 240, { ...STRENGTH, least: 0, most: 400, curve: 1.5 });
  const solving = new Solving(figure);

  figure.compute(async () => {
    // The disc arrives as three equal channels. Solved apart, each is the grey problem.
    const settings = { lambda: String(lambda.value), color: 'per-channel', epsilon: '0', tol: '0.7' };
    const findings: Record<string, string> = {};
    for (const [index, model] of ['anisotropic', 'isotropic', 'squares'].entries()) {
      const { input, frames } = await solving.start(
        { source: DISC, lanes: [{ ...settings, model }] },
        'result',
      );
      gallery.show(0, input, 'the input');
      gallery.show(index + 1, frames[0], model);
      findings[`Level at the centre, ${model}`] = centre(frames[0]);
    }
    figure.report(findings);
  });
}

export function colours(figure: Figure): void {
  const crop = { x: 176, y: 72, width: 96, height: 96 };
  const source = { ...sampleSource('astronaut'), crop, noise: 25, seed: 1 };
  const gallery = figure.add(new Gallery('A face, with noise in each channel', 'An astronaut’s face', 4));
  const ways = Object.entries({ 'per-channel': 17, coupled: 28, 'luma-chroma': 16 }).map(
    ([color, lambda]) => ({
      color,
      lambda: figure.slider(color, lambda, { ...STRENGTH, label: color, least: 0, most: 80 }),
    }),
  );
  const solving = new Solving(figure);

  figure.compute(async () => {
    const findings: Record<string, string> = {};
    for (const [index, { color, lambda }] of ways.entries()) {
      const shot = await solving.start(
        { source, lanes: [{ color, lambda: String(lambda.value) }] },
        'result',
      );
      gallery.show(0, shot.input, 'noisy');
      gallery.show(index + 1, shot.frames[0], color);
      findings['PSNR, noisy'] = `${shot.inputPsnr?.toFixed(1)} dB`;
      findings[`PSNR, ${color}`] = `${shot.lanes[0]?.psnr?.toFixed(1)} dB`;
    }
    figure.report(findings);
  });
}
