import { mirrors, sideBySide, stretching } from '../figures/crossing.ts';
import { relaxedPicture } from '../figures/relaxed-picture.ts';
import { lesson } from '../kit/page.ts';

lesson({
  mirrors,
  stretch: stretching,
  compared: sideBySide,
  picture: relaxedPicture,
});
