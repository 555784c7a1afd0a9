import { valley, valleyRates } from '../figures/valley.ts';
import { lesson } from '../kit/page.ts';

lesson({
  valley,
  regimes: (figure) => valley(figure, 0.85),
  rates: valleyRates,
});
