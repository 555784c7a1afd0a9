import { averaging } from '../figures/averaging.ts';
import { halfSteps, SPLITS } from '../figures/half-steps.ts';
import { GREY_CROP, tableOne, tableTwo } from '../figures/table.ts';
import { lesson } from '../kit/page.ts';
import { iterationOf } from '../kit/recording.ts';

const ONE_STEP = { lambda: '30', epsilon: '0.1', tol: '0.1', solver: 'aadm', inner: '1' };

lesson(
  {
    patch: halfSteps,
    reach: (figure) => halfSteps(figure, true),
    table: tableOne,
    colour: tableTwo,
    averaging,
  },
  {
    cover: async () => SPLITS[0]?.pieces(1).length,
    work: async ({ solve }) => iterationOf(await solve({ source: GREY_CROP, runs: [ONE_STEP] })),
  },
);
