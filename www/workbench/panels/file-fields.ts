/** The controls for the saved file. There is one set of them, which goes with the open tab. */
import { h, setAttributes, setText } from '../../widgets/dom.ts';
import { textBox } from '../../widgets/slider.ts';
import { automaticFormat, type FileChoices } from '../exports/picture-file.ts';
import type { Store } from '../state/store.ts';
import { labelled } from './fields.ts';

export const FORMATS: Record<string, string> = { png: 'PNG', jpg: 'JPEG', tiff: 'TIFF', fits: 'FITS' };
const QUALITY_HELP = 'From 1 to 100. Left empty, it is 95, or what keeps a JPEG within its old size.';
const METADATA_HELP =
  'Basic keeps the date, camera, lens, exposure, author and copyright. All keeps the GPS position, serial numbers ' +
  'and captions too. None keeps only what the pixels need.';

function menu(...options: [string, string][]): HTMLSelectElement {
  return h('select', {}, ...options.map(([value, text]) => h('option', { value }, text)));
}

export function fileFields(store: Store): { element: HTMLElement; read(): FileChoices } {
  const format = menu(['', 'automatic'], ...Object.entries(FORMATS));
  const depth = menu(['', 'as the input'], ['8', '8 bits'], ['16', '16 bits'], ['float', 'float']);
  const quality = textBox({ inputmode: 'numeric', placeholder: 'auto' });
  const metadata = menu(['basic', 'basic'], ['all', 'all'], ['none', 'none']);
  const depthField = labelled(['Depth'], depth);
  const element = h(
    'div',
    { class: 'fold-body file-fields' },
    labelled(['File format'], format),
    labelled(['JPEG quality'], quality, QUALITY_HELP),
    labelled(['Metadata'], metadata, METADATA_HELP),
    depthField,
  );
  element.addEventListener('input', () => store.notify());
  store.watch(() => {
    const { picture } = store.snapshot ?? {};
    if (!picture) return;
    const usual = automaticFormat(picture, depth.value);
    if (format.options[0]) setText(format.options[0], `${FORMATS[usual]} (auto)`);
    const isLossy = (format.value || usual) === 'jpg';
    setAttributes(quality, { disabled: !isLossy, placeholder: isLossy ? 'auto' : 'lossless' });
    depthField.classList.toggle('seldom', picture.depth === '8' && !depth.value);
  });
  return {
    element,
    read: () => ({
      format: format.value,
      depth: depth.value,
      quality: quality.value,
      metadata: metadata.value,
    }),
  };
}
