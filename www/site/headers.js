/** The site's headers, for the local server, the `_headers` file, the pages and the service worker. */

/** These make the page isolated, which shared memory needs. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  // `credentialless` has caused reload loops in Safari.
  'Cross-Origin-Embedder-Policy': 'require-corp',
  // Lets an isolated page on another site embed this one.
  'Cross-Origin-Resource-Policy': 'cross-origin',
};

/** It has no `frame-ancestors`, since the site is meant to be embedded. */
export const CONTENT_POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

export const HEADERS = {
  ...ISOLATION_HEADERS,
  'Content-Security-Policy': CONTENT_POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
};
