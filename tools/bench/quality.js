/** What `lambda=auto` gains. OVERRELAX_REAL_PAIRS names a folder of real noisy photos and their means. */
import { join } from 'node:path';
import { output, root } from '../lib/shell.js';
import { havePeer, PYTHON } from './python.js';
import { COMMAND } from './rig.js';

export function measure() {
  if (!havePeer('scikit-image')) return;
  const pairs = process.env.OVERRELAX_REAL_PAIRS;
  const tables = output(PYTHON, [
    join(root, 'tools', 'bench', 'quality.py'),
    COMMAND,
    ...(pairs ? [pairs] : []),
  ]);
  if (!tables) throw new Error('quality.py failed.');
  console.log(`\n${tables}`);
}
