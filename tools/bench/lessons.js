/** How soon each of the lessons' figures answers its controls. */
import { lessonPages } from '../lib/lessons.js';
import { median, table } from './rig.js';

/** @typedef {{ control: string, first: number[], whole: number[] }} Times */

/**
 * Runs in the page. Moves each control of a figure, and times the first redrawing and the last.
 * @param {HTMLElement} figure
 * @returns {Promise<Times[]>}
 */
async function exercise(figure) {
  /** @type {(element: Element, options: MutationObserverInit, isDone?: () => boolean) => Promise<number>} */
  const change = (element, options, isDone = () => true) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!isDone()) return;
        observer.disconnect();
        resolve(performance.now());
      });
      observer.observe(element, options);
    });
  const isReady = () => /ready|error/.test(figure.dataset.state ?? '');
  const ready = () => (isReady() ? 0 : change(figure, { attributeFilter: ['data-state'] }, isReady));
  const panels = /** @type {Element} */ (figure.querySelector('.panels'));
  /** A canvas changes unseen by an observer, so this leaves a trace for it. */
  const { putImageData } = CanvasRenderingContext2D.prototype;
  /** @this {CanvasRenderingContext2D} @param {ImageData} picture */
  CanvasRenderingContext2D.prototype.putImageData = function (picture) {
    Reflect.apply(putImageData, this, [picture, 0, 0]);
    this.canvas.replaceChildren('');
  };

  /** @type {(control: HTMLElement, round: number) => void} */
  const move = (control, round) => {
    if (control instanceof HTMLInputElement) {
      const [least, most] = [Number(control.min), Number(control.max)];
      const position = Math.round(least + (most - least) * (0.3 + 0.2 * round));
      control.valueAsNumber = position + Number(position === control.valueAsNumber);
      control.dispatchEvent(new Event('input'));
    } else if (control.matches('.handle')) {
      control.dispatchEvent(new KeyboardEvent('keydown', { key: round % 2 ? 'ArrowLeft' : 'ArrowRight' }));
    } else {
      const chosen = control.querySelector('[aria-pressed=true]');
      /** @type {HTMLElement} */ (chosen?.nextElementSibling ?? control.firstElementChild).click();
    }
  };

  figure.scrollIntoView();
  await ready();
  const times = [];
  for (const control of figure.querySelectorAll('input[type=range], .choice, .handle')) {
    if (!(control instanceof HTMLElement)) continue;
    const label = control.ariaLabel ?? /** @type {HTMLInputElement} */ (control).labels?.[0]?.textContent;
    const [first, whole] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
    // A figure may keep what it has shown, so each option is chosen only once.
    const rounds = control.matches('.choice') ? control.children.length - 1 : 3;
    for (let round = 0; round < rounds; round++) {
      await new Promise((resolve) => setTimeout(resolve, 40));
      const [drawn, begun] = [change(panels, { childList: true, subtree: true }), performance.now()];
      move(control, round);
      const [shown, ended] = await Promise.all([drawn, ready()]);
      first.push(shown - begun);
      whole.push(Math.max(shown, ended) - begun);
    }
    times.push({ control: label?.split(',')[0]?.trim() ?? '', first, whole });
  }
  CanvasRenderingContext2D.prototype.putImageData = putImageData;
  return times;
}

/** @param {import('./rig.js').Rig} rig */
export async function measure(rig) {
  const rows = [];
  for (const path of lessonPages) {
    const page = await rig.newPage();
    await page.goto(`${rig.server.url}${path}?answers`);
    for (const figure of await page.locator('figure').all()) {
      await figure.locator('.card').waitFor();
      const times = await figure.evaluate(exercise);
      const [slowest] = times.toSorted((a, b) => median(b.first) - median(a.first));
      if (!slowest) continue;
      rows.push([
        `${path.replace(/^learn\/|\.html$/g, '')}: ${await figure.getAttribute('id')}`,
        slowest.control,
        Math.round(median(slowest.first)),
        Math.round(Math.max(...times.flatMap(({ first }) => first))),
        Math.round(Math.max(...times.map(({ whole }) => median(whole)))),
      ]);
    }
    await page.close();
  }
  const heads = ['Figure', 'Slowest control', 'First redrawing, median', 'Worst of any', 'Complete, median'];
  table('The lessons’ figures: milliseconds from an input event', heads, rows);
}
