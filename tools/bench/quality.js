/** How good the pictures are. OVERRELAX_REAL_PAIRS names a folder of real noisy photos and their means. */
import { havePeer, script } from './python.js';
import { COMMAND } from './rig.js';

export function measure() {
  if (!havePeer('scikit-image')) return;
  havePeer('bm3d');
  const pairs = process.env.OVERRELAX_REAL_PAIRS ? [process.env.OVERRELAX_REAL_PAIRS] : [];
  for (const name of ['restoring.py', 'quality.py', 'blur_finding.py'])
    console.log(`\n${script(name, COMMAND, ...pairs)}`);
  console.log(`\n${script('harm.py', COMMAND)}`);
}
