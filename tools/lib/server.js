/** A static server for the built site, on loopback. It imports nothing from npm. */
import { readFile, realpath, stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { HEADERS } from '../../www/site/headers.js';

const DEFAULT_PORT = 8080;
/** How many ports after the default are tried, when it is taken. */
const SPARE_PORTS = 20;

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
  '.woff2': 'font/woff2',
};

/**
 * The real path that a URL's path names inside the folder, if there is one. Links are followed first, so
 * they cannot lead outside.
 * @param {string} folder
 * @param {string} path
 */
async function locate(folder, path) {
  try {
    const base = await realpath(folder);
    const file = await realpath(
      join(base, decodeURIComponent(path.endsWith('/') ? `${path}index.html` : path)),
    );
    return file.startsWith(base + sep) ? file : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} folder
 * @param {Record<string, string>} [headers]
 * @returns {import('node:http').RequestListener}
 */
export function staticFiles(folder, headers = HEADERS) {
  return async (request, response) => {
    /** @type {(status: number, body: string | Buffer, more?: Record<string, string>) => void} */
    const send = (status, body, more = {}) => {
      const basics = {
        'Content-Type': 'text/plain',
        'Content-Length': Buffer.byteLength(body),
        'Cache-Control': 'no-cache',
      };
      response.writeHead(status, { ...headers, ...basics, ...more }).end(body);
    };
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return send(405, 'Only GET and HEAD are served.', { Allow: 'GET, HEAD' });
    const path = (request.url ?? '/').replace(/[?#].*/, '');
    const file = await locate(folder, path);
    try {
      if (!file) return send(404, 'Not found.');
      if ((await stat(file)).isDirectory())
        return send(301, '', { Location: `./${path.split('/').at(-1)}/` });
      send(200, await readFile(file), {
        'Content-Type': MEDIA_TYPES[extname(file)] ?? 'application/octet-stream',
      });
    } catch {
      send(404, 'Not found.');
    }
  };
}

/**
 * Port 0 takes any free one.
 * @param {import('node:http').RequestListener} listener
 * @param {number} port
 * @returns {Promise<{ url: string, close(): void }>}
 */
export function listen(listener, port) {
  const server = createServer(listener);
  return new Promise((resolve, reject) => {
    server.once('error', reject).listen(port, '127.0.0.1', () => {
      const address = /** @type {import('node:net').AddressInfo} */ (server.address());
      resolve({
        url: `http://127.0.0.1:${address.port}/`,
        close: () => void server.close().closeAllConnections(),
      });
    });
  });
}

/**
 * The port that the command line or PORT asks for. It exits after `--help`.
 * @param {string} command
 */
export function requestedPort(command) {
  const { values } = parseArgs({
    options: { port: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(
      `Usage: ${command} [--port N]\n\nServes Overrelax on this computer only. The default port is ${DEFAULT_PORT}.`,
    );
    process.exit(0);
  }
  const text = values.port ?? (process.env.PORT || undefined);
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text.trim()) || Number(text) > 65535)
    throw new Error(`The port must be a whole number from 0 to 65535, not “${text}”.`);
  return Number(text);
}

/**
 * Serves until the process is ended.
 * @param {string} folder
 * @param {number | undefined} requested
 */
export async function serve(folder, requested) {
  const ports =
    requested === undefined
      ? Array.from({ length: SPARE_PORTS }, (_, index) => DEFAULT_PORT + index)
      : [requested];
  for (const port of ports) {
    try {
      const { url } = await listen(staticFiles(folder), port);
      console.log(`Overrelax is at ${url} (Ctrl+C stops it)`);
      return;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EADDRINUSE') throw error;
    }
  }
  throw new Error(`Port ${ports[0]} is in use. Choose another with --port.`);
}
