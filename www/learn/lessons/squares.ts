import { halfSteps } from '../figures/half-steps.ts';
import { averaging, tableOne } from '../figures/inner-steps.ts';
import { lesson } from '../kit/page.ts';

lesson({ patch: halfSteps, reach: (figure) => halfSteps(figure, true), table: tableOne, averaging });
