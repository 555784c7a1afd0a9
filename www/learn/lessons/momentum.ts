import { onPortrait } from '../figures/examples.ts';
import { conditioning, race, theorems } from '../figures/momentum.ts';
import { onThumbnail, ripples } from '../figures/ripples.ts';
import { lesson } from '../kit/page.ts';
import { iterationOf } from '../kit/recording.ts';
import { curveOf, sampleAt } from '../kit/runs.ts';

lesson(
  { race, theorems, conditioning, ripples },
  {
    async digit({ solve }) {
      const { run } = await solve(
        onPortrait({ epsilon: 0, tol: 0.001, iterations: 120 }, [{ solver: 'aamm' }]),
      );
      const target = (sampleAt(run, 9)?.rateBound ?? 0) / 9.9999;
      return curveOf(run, 'rateBound').find(([, rateBound]) => rateBound <= target)?.[0];
    },
    halved: async ({ solve }) =>
      iterationOf(await solve(onPortrait({ lambda: 15, epsilon: 0.1, tol: 0.01 }, [{ solver: 'aamm' }]))),
    restarts: async ({ solve }) =>
      iterationOf(await solve(onThumbnail(30, [{ solver: 'aamm', restart: 'objective' }]))),
  },
);
