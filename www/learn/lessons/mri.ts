import { coils, sampling, scanRace } from '../figures/scan.ts';
import { lesson } from '../kit/page.ts';

lesson({ sampling, coils, race: scanRace });
