/**
 * Adds the isolation headers, and keeps the site for use offline.
 *
 * Every script and wasm file has its content in its name, and a page names the ones that it needs. So a page
 * from any version, wherever it came from, can only load the rest of that version.
 */
import { ISOLATION_HEADERS } from '../../tools/lib/headers.js';

declare const self: ServiceWorkerGlobalScope;
/** The build fills this in. */
declare const SITE: { version: string; files: string[] };

const { scope } = self.registration;
/** Several copies of the site may share an origin. */
const PREFIX = `overrelax ${scope} `;
const CACHE = PREFIX + SITE.version;
/** How long a page waits for a slow network, when there is a stored copy. */
const PATIENCE_MS = 3000;

async function store(): Promise<void> {
  const cache = await caches.open(CACHE);
  try {
    await cache.addAll(
      SITE.files.map(
        (file) => new Request(scope + file, { cache: file.startsWith('assets/') ? 'default' : 'reload' }),
      ),
    );
    // In the middle of an upload, a host may give the pages of one version and this script of another.
    for (const page of SITE.files.filter((file) => file.endsWith('.html'))) {
      const named = (await (await cache.match(scope + page))?.text())?.match(/assets\/[\w.-]+/g) ?? [];
      if (!named.every((asset) => SITE.files.includes(asset)))
        throw new Error(`${page} is from another version.`);
    }
  } catch (error) {
    await caches.delete(CACHE);
    throw error;
  }
}

self.addEventListener('install', (event) => {
  event.waitUntil(store().then(() => self.skipWaiting()));
});

self.addEventListener('activate', (event) => {
  const tidy = async (): Promise<void> => {
    // The version before stays, for tabs that are still open on it.
    const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
    await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
    await self.clients.claim();
  };
  event.waitUntil(tidy());
});

async function respond(request: Request): Promise<Response> {
  const url = request.url.replace(/[?#].*/, '').replace(/\/$/, '/index.html');
  if (url.startsWith(`${scope}assets/`))
    return (await caches.match(url, { ignoreVary: true })) ?? fetch(request);
  const stored = await caches.match(url, { cacheName: CACHE, ignoreVary: true });
  if (!stored) return fetch(request);
  // Revalidated, because the browser's own cache may hold a page whose scripts are gone.
  const fresh = fetch(request, { cache: 'no-cache' }).then(
    (response) => (response.status >= 400 ? stored : response),
    () => stored,
  );
  return Promise.race([fresh, new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE_MS, stored))]);
}

function isolated(response: Response): Response {
  // A redirect, which has no headers to add to.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(ISOLATION_HEADERS)) headers.set(name, value);
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET' && event.request.url.startsWith(scope))
    event.respondWith(respond(event.request).then(isolated));
});
