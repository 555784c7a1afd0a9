import { conditioning, race, theorems } from '../figures/momentum.ts';
import { ripples } from '../figures/ripples.ts';
import { lesson } from '../kit/page.ts';

lesson({ race, theorems, conditioning, ripples });
