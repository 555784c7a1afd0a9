/** The npm package's entry. `overrelax.d.ts` says what it promises. */
import { checkSettings, spelled, takePicture, takeStrengthMap } from './arguments.ts';
import type * as Api from './overrelax.d.ts';
import { inTurn } from './turns.ts';

export const denoise: typeof Api.denoise = async (picture, settings = {}) => {
  const { like, ...samples } = takePicture(picture);
  checkSettings(settings);
  const { signal, onProgress, 'strength-map': hyphenated, strengthMap = hyphenated, ...rest } = settings;
  const task = { ...samples, settings: spelled(rest), strengthMap: takeStrengthMap(strengthMap, samples) };

  return inTurn(async (workers) => {
    const current = async (): Promise<typeof picture> => like(await workers.ask('samples'));
    const tell = (measurement: Api.Measurement, fraction: number): void => {
      let isCurrent = true;
      const late = 'The run has moved on. Call picture() before the progress callback returns or awaits.';
      onProgress?.({
        ...measurement,
        fraction,
        picture: () => (isCurrent ? current() : Promise.reject(new Error(late))),
      });
      isCurrent = false;
    };
    for (let standing = await workers.ask('begin', task); ; standing = await workers.ask('advance')) {
      signal?.throwIfAborted();
      if (standing.measurement) tell(standing.measurement, standing.fraction);
      if (standing.hasEnded) return { picture: await current(), ...(await workers.ask('account')) };
    }
  }, signal);
};

export const restore: typeof Api.restore = async (picture, settings = {}) => {
  checkSettings(settings);
  return denoise(picture, { ...settings, mode: 'restore' });
};
