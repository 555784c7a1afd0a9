import { ratesByCondition, springs, stepMap, twins } from '../figures/springs.ts';
import { lesson } from '../kit/page.ts';

lesson({ springs, map: stepMap, twins, rates: ratesByCondition });
