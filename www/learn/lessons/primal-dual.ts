import { ratesByCondition } from '../figures/condition-rates.ts';
import { springs, stepMap, twins } from '../figures/springs.ts';
import { lesson } from '../kit/page.ts';

lesson({ springs, map: stepMap, twins, rates: ratesByCondition });
