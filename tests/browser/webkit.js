/**
 * WebKitGTK, which stands in for Safari, over WebDriver and under Xvfb. Playwright drives only its own build of
 * WebKit, and Selenium's client needs a later Node than this project does.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { webKitDriverPath } from '../../tools/lib/browsers.js';
import { listen } from '../../tools/lib/server.js';
import { test as base, expect } from './site.js';

/** WebDriver's code for the End key. */
export const END = '\uE010';

async function send(method, url, body) {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebKit: ${value.error}. ${value.message}`);
  return value;
}

class WebKit {
  constructor(session) {
    this.post = (path, body = {}) => send('POST', `${session}/${path}`, body);
  }

  goto(url) {
    return this.post('url', { url });
  }

  evaluate(code, ...args) {
    return this.post('execute/sync', { script: `return (${code})(...arguments);`, args });
  }

  status = () => this.evaluate(() => ({ ...document.querySelector('#status').dataset })).catch(() => ({}));

  async element(selector) {
    const found = await this.post('element', { using: 'css selector', value: selector });
    return `element/${Object.values(found)[0]}`;
  }

  async type(selector, text) {
    return this.post(`${await this.element(selector)}/value`, { text });
  }

  choose(path) {
    return this.type('input[type=file]', path);
  }

  /** The browser would ask where to save in a dialog that WebDriver cannot reach, so the file is taken just before. */
  async save() {
    await this.evaluate(() => {
      const { createObjectURL } = URL;
      const files = new Map();
      URL.createObjectURL = (file) => {
        const href = createObjectURL(file);
        files.set(href, file);
        return href;
      };
      window.saved = new Promise((resolve, reject) => {
        const notices = document.querySelector('#notices');
        new MutationObserver(
          () => /Nothing was saved/.test(notices.textContent) && reject(new Error(notices.textContent)),
        ).observe(notices, { childList: true });
        document.querySelector('#download').addEventListener('click', () => (window.wasClicked = true));
        HTMLAnchorElement.prototype.click = function () {
          const reader = new FileReader();
          reader.onload = () => resolve({ name: this.download, address: reader.result });
          reader.onerror = () => reject(reader.error);
          reader.readAsDataURL(files.get(this.href));
        };
      });
    });
    await this.post(`${await this.element('#download')}/click`);
    // A lost click, a refusal and a hang all look alike from here, so a failure says which it was.
    const { name, address } = await this.evaluate(() => window.saved).catch(async (error) => {
      const page = await this.evaluate(() => ({
        wasClicked: window.wasClicked === true,
        isSaving: document.querySelector('#download').hasAttribute('aria-busy'),
        notices: document.querySelector('#notices').textContent,
        status: { ...document.querySelector('#status').dataset },
      }));
      throw new Error(`No file came: ${JSON.stringify(page)}`, { cause: error });
    });
    return { name, bytes: Buffer.from(address.split(',')[1], 'base64') };
  }
}

async function freePort() {
  const { url, close } = await listen(() => undefined, 0);
  close();
  return new URL(url).port;
}

export const test = base.extend({
  threads: [true, { option: true }],

  webKit: async ({ threads }, use, info) => {
    const driverPath = webKitDriverPath();
    test.skip(!driverPath, 'WebKitGTK is not installed');
    const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1280x900x24', '-nolisten', 'tcp'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    let driver;
    try {
      const [display] = await once(screen.stdout, 'data');
      const home = info.outputPath('home');
      const env = {
        ...process.env,
        DISPLAY: `:${Number(display)}`,
        GDK_BACKEND: 'x11',
        XDG_CACHE_HOME: home,
        XDG_DATA_HOME: home,
        // Drawing in software GL would take the cores from the solver.
        WEBKIT_DISABLE_COMPOSITING_MODE: '1',
        JSC_useSharedArrayBuffer: threads ? '1' : '0',
      };
      const port = await freePort();
      // In a process group of its own, so that the browser ends with it, even if it has hung.
      driver = spawn(driverPath, [`--port=${port}`], { env, stdio: 'ignore', detached: true });
      const address = `http://127.0.0.1:${port}`;
      await expect(() => send('GET', `${address}/status`)).toPass({ timeout: 40_000 });
      const capabilities = { alwaysMatch: { timeouts: { script: 60_000 } } };
      const { sessionId } = await send('POST', `${address}/session`, { capabilities });
      await use(new WebKit(`${address}/session/${sessionId}`));
    } finally {
      if (driver?.pid) process.kill(-driver.pid, 'SIGKILL');
      screen.kill();
    }
  },
});
