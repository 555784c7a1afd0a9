/** Installs the service worker, and lets it isolate the page where the host does not. */

/** How long a first visit waits for the service worker, before it goes on with one thread. */
const PATIENCE_MS = 2500;
const RELOADED = 'overrelax-reloaded';
/** A forced refresh bypasses the service worker, and may have a reload of its own once this long has passed. */
const RELOAD_INTERVAL_MS = 60_000;

/** Notes the reload before it happens, so that it cannot loop. Without storage there is none. */
function mayReload(): boolean {
  try {
    if (Date.now() - Number(sessionStorage.getItem(RELOADED)) < RELOAD_INTERVAL_MS) return false;
    sessionStorage.setItem(RELOADED, String(Date.now()));
    return true;
  } catch {
    return false;
  }
}

async function register(): Promise<void> {
  // Every script is in `assets/`, and the service worker is one level up.
  const script = new URL(/* @vite-ignore */ '../service-worker.js', import.meta.url);
  await navigator.serviceWorker.register(script);
  await navigator.serviceWorker.ready;
}

export async function prepareSite(): Promise<void> {
  // A frame has threads only if the page around it is isolated, and should not fill its visitors' caches.
  if (window !== top || !('serviceWorker' in navigator)) return;
  if (crossOriginIsolated) {
    // It is needed only for going offline, so the first result goes first.
    setTimeout(() => register().catch(() => undefined), 1500);
    return;
  }
  const timeout = new Promise<boolean>((resolve) => setTimeout(resolve, PATIENCE_MS, false));
  const installed = register().then(
    () => true,
    () => false,
  );
  if (navigator.serviceWorker.controller || !(await Promise.race([installed, timeout])) || !mayReload())
    return;
  location.reload();
  await new Promise(() => undefined);
}
