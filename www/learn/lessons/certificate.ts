import { closing, gapMap } from '../figures/gap.ts';
import { twoPixels } from '../figures/two-pixels.ts';
import { lesson } from '../kit/page.ts';

lesson({ pixels: twoPixels, closing, map: gapMap });
