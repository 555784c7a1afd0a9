/** Telling a deblur from a denoise, on the page and in the worker. */
import type { Settings } from './types.ts';

export function deblurs(settings: Settings | undefined): boolean {
  return (settings?.blur ?? 'none') !== 'none';
}

/** The run that stands in for a deblur's minimiser is this many times as long as the one on show. */
export const YARDSTICK_LENGTH = 5;
