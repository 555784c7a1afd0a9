/** The kernels against the machine's limits, natively. */
import { join } from 'node:path';
import { output, targetFolder } from '../lib/shell.js';

export function measure() {
  const tables = output(join(targetFolder, 'release', 'examples', 'kernels'), []);
  if (!tables) throw new Error('The kernels’ benchmark failed.');
  console.log(`\n${tables}`);
}
