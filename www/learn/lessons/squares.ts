import { averaging } from '../figures/averaging.ts';
import { halfSteps } from '../figures/half-steps.ts';
import { tableOne } from '../figures/table.ts';
import { lesson } from '../kit/page.ts';

lesson({ patch: halfSteps, reach: (figure) => halfSteps(figure, true), table: tableOne, averaging });
