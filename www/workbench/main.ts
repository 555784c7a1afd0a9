/** Puts the workbench together. */
import { Engine } from '../engine/engine.ts';
import { isFailure } from '../engine/types.ts';
import { prepareSite } from '../site/prepare.ts';
import { find, prefersReducedMotion, setAttributes } from '../widgets/dom.ts';
import { Notices } from '../widgets/notices.ts';
import { pairsOf } from '../widgets/typed.ts';
import { Viewer } from '../widgets/viewer.ts';
import { blurFold } from './panels/blur-fold.ts';
import { mainControls } from './panels/controls.ts';
import { convergence } from './panels/convergence.ts';
import { watchForCrashes } from './panels/crash-detection.ts';
import { type FileReceiver, listenForPictures } from './panels/file-input.ts';
import { tellFindings } from './panels/findings.ts';
import { pictureFold, problemFold, restoringFold, solverFold } from './panels/folds.ts';
import { copyLink, fullPageLink } from './panels/link-sharing.ts';
import { planeSlider } from './panels/planes.ts';
import { progress } from './panels/progress.ts';
import { Saving, savingFold } from './panels/saving.ts';
import { showStatus } from './panels/status.ts';
import { tabBar } from './panels/tab-bar.ts';
import { transport } from './panels/transport.ts';
import { viewControls } from './panels/view-controls.ts';
import { batchToReopen, loadPhotoTabOnDemand } from './photo/on-demand.ts';
import { rulePanel } from './rule/panel.ts';
import { Store } from './state/store.ts';
import { Tabs } from './state/tabs.ts';

async function assemble(): Promise<FileReceiver> {
  const early = new Map(pairsOf(location.hash.toLowerCase()));
  document.body.classList.toggle('embedded', early.get('embed') === 'on');
  await prepareSite();
  const engine = new Engine(Math.floor(Number(early.get('threads'))) || 0);
  const notices = new Notices(find('#notices'));
  const [{ catalogue }, kept] = await Promise.all([engine.ready, batchToReopen(notices)]);

  let view: ReturnType<typeof viewControls> | undefined;
  const viewer = new Viewer({
    label: 'The picture',
    plainWheel: window === top,
    onMove: (byUser) => view?.onMove(byUser),
  });
  const store = new Store(engine, catalogue, viewer, notices);
  engine.onRestart = (reason) => {
    notices.show({
      topic: 'engine',
      brief: true,
      lines: [`The engine was restarted (${reason}). Your picture and settings are kept.`],
    });
  };

  // The engine can read the picture while the controls are built.
  const hash = kept?.hash ?? location.hash;
  await store.follow(hash, kept?.own, !kept && early.size === 0 && !prefersReducedMotion());
  const [tabs, saving] = [new Tabs(store, hash), new Saving(store)];
  view = viewControls(store, tabs);

  find('#screen').prepend(viewer.element, progress(store, tabs));
  find('#toolbar').append(...view.elements);
  find('#runbar').prepend(transport(store));
  const folds = [
    restoringFold(store),
    blurFold(store),
    pictureFold(store),
    problemFold(store),
    solverFold(store),
    savingFold(store, saving, find('#download')),
  ];
  find('#panel').prepend(planeSlider(store));
  find('#solver-panel').append(
    mainControls(store),
    rulePanel(store),
    convergence(store, find('#race')),
    ...folds,
  );
  find('#panel').append(fullPageLink(store));
  find('#copy-link').addEventListener('click', () => copyLink(store));
  tabBar(store, tabs);
  tellFindings(store, tabs);
  watchForCrashes(store);
  showStatus(store, tabs, find('#status'));
  const onArrival = loadPhotoTabOnDemand({ store, tabs, saving }, kept?.batch);
  store.notify();
  return { store, tabs, onArrival };
}

/** Without an engine there is only the explanation, and nothing ever becomes ready. */
function explain(error: unknown): Promise<never> {
  const status = find('#status');
  setAttributes(status, { 'data-state': 'error' });
  status.textContent = isFailure(error) ? error.message : `Overrelax could not start: ${error}`;
  document.body.classList.add('unavailable');
  return new Promise(() => undefined);
}

listenForPictures(find<HTMLInputElement>('#file'), assemble().catch(explain));
