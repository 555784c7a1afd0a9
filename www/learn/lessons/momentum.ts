import { conditioning, race, ripples, theorems } from '../figures/momentum.ts';
import { lesson } from '../kit/page.ts';

lesson({ race, theorems, conditioning, ripples });
