/** Says why something was refused, and offers what would work. */
import type { Failure, Size } from '../../engine/types.ts';
import { type Notice, type Notices, quoted } from '../../widgets/notices.ts';
import { runKey } from '../links/experiment.ts';
import { currentEntry } from './address.ts';
import type { Cause, Choices, OwnPicture } from './job.ts';
import { BAD_SETTING, wordingOfFailure } from './wording.ts';

/** What an explanation needs of the store. */
interface Chooser {
  choices: Choices;
  notices: Notices;
  choose(choices: Choices, cause: Cause): void;
}

const MISSING_PICTURE =
  'This link was made with someone’s own picture, which is not in the link. Its settings are shown on a sample. Open a picture to use them on it.';

const LOST_PICTURE =
  'Your picture is no longer open. Its settings are shown on a sample: open it again to go on with them.';

/** Names what a link asked for and did not get. */
export function explainLink(notices: Notices, { experiment, own }: Choices, skipped: string[]): void {
  notices.clear('error');
  notices.show({
    topic: 'link',
    isError: true,
    lines: skipped.map((line) => `Skipped in the link: ${line}`),
    plain: skipped.length > 0 ? BAD_SETTING : [],
  });
  const absence = currentEntry()?.picture ? LOST_PICTURE : MISSING_PICTURE;
  notices.show({ topic: 'own', lines: experiment.picture === 'own' && !own ? [absence] : [] });
}

export function explainRefusal(store: Chooser, failure: Failure, wanted: Choices, cause: Cause): void {
  const { own } = wanted;
  const { kind, fix = [], run = 0, size } = failure;
  const aboutFile = own && own !== store.choices.own && kind !== 'setting';
  const wording = wordingOfFailure(failure, aboutFile ? `${subjectOf(own)} was not opened.` : undefined);
  const notice: Notice = { topic: 'error', isError: true, ...wording };
  const add = (line: string): void => {
    for (const lines of [wording.lines, wording.plain]) lines.push(line);
  };

  if (fix.length > 0) {
    const patch = Object.fromEntries(
      fix.map(([name, value]) => [['solver', 'momentum'].includes(name) ? runKey(run, name) : name, value]),
    );
    const fixed = { ...wanted, experiment: { ...wanted.experiment, ...patch } };
    if (cause === 'link') {
      // Whoever opens a link should still see something.
      store.choose(fixed, 'link');
      add('What works is on show instead.');
    } else {
      notice.actions = [['Use that', () => store.choose(fixed, 'choice')]];
    }
  } else if (own && size && kind === 'memory') {
    notice.actions = smallerPictures(own, size).map(([label, smaller]) => [
      label,
      () => store.choose({ ...wanted, own: smaller }, 'choice'),
    ]);
  } else if (kind === 'too-large') {
    add('The command-line tool takes larger pictures.');
  }
  store.notices.show(notice);
}

function subjectOf({ name, source: { plane } }: OwnPicture): string {
  return plane === undefined ? quoted(name) : `Plane ${plane + 1} of ${quoted(name)}`;
}

/** Each has a quarter of the pixels, and says so in its name. */
function smallerPictures({ name, source }: OwnPicture, { width, height }: Size): [string, OwnPicture][] {
  const shrink = source.shrink ?? 1;
  const [halfWidth, halfHeight] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const crop = {
    x: (source.crop?.x ?? 0) + Math.floor(width / 4) * shrink,
    y: (source.crop?.y ?? 0) + Math.floor(height / 4) * shrink,
    width: Math.floor(width / 2) * shrink || 1,
    height: Math.floor(height / 2) * shrink || 1,
  };
  const renamed = (suffix: string): string => name.replace(/(\.\w+)?$/, `-${suffix}$1`);
  return [
    ['Crop to the middle', { name: renamed('cropped'), source: { ...source, crop } }],
    [
      `Use a smaller copy (${halfWidth} × ${halfHeight})`,
      { name: renamed('smaller'), source: { ...source, shrink: 2 * shrink } },
    ],
  ];
}
