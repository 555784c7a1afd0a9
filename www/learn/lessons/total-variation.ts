import { colours, models } from '../figures/models.ts';
import { drawnSignal } from '../figures/signal.ts';
import { lesson } from '../kit/page.ts';

lesson({
  signal: drawnSignal,
  blur: (figure) => drawnSignal(figure, 'blur'),
  stairs: (figure) => drawnSignal(figure, 'softness'),
  models,
  colours,
});
