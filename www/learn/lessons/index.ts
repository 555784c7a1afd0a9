import { valley } from '../figures/valley.ts';
import { lesson } from '../kit/page.ts';

lesson({ valley: (figure) => valley(figure, 0.85) });
