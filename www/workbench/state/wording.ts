/** The engine's notes and failures in words: in full, and for the Photo tab, whose reader knows no settings. */
import type { Failure, Note } from '../../engine/types.ts';
import type { Notice } from '../../widgets/notices.ts';

type Wording = Required<Pick<Notice, 'lines' | 'plain'>>;

export const BAD_SETTING = ['A setting could not be used.', 'The other tab has the details.'];

export function wordingOfNotes(notes: Note[]): Wording {
  return { lines: notes.map(({ text }) => text), plain: notes.flatMap(({ plain }) => plain ?? []) };
}

/** `opening` is a sentence to go before it. */
export function wordingOfFailure({ message, reason, fix = [] }: Failure, opening?: string): Wording {
  const sentences = (...each: (string | undefined)[]): string => each.filter(Boolean).join(' ');
  return {
    lines: [sentences(opening, message, reason)],
    // Only settings that cannot work together come with a fix.
    plain: fix.length > 0 ? [...BAD_SETTING] : [sentences(opening, message, reason && BAD_SETTING[1])],
  };
}
