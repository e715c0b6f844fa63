import { randomUUID } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'
import { protocol } from 'electron'

export const APP_URL = 'app://farecho/index.html'

const RENDERER_FOLDER = join(__dirname, '..', 'renderer')

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}

/** Styles may be inline, because the charts and controls write theirs at run time. */
const PAGE_POLICY =
  "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'self' 'unsafe-inline'; " +
  "img-src 'self' data: blob:; font-src 'self' data:"
const APP_POLICY = `${PAGE_POLICY}; script-src 'self'; connect-src data: blob:`

const temporaryPages = new Map<string, string>()

export function registerAppScheme(): void {
  const privileges = { standard: true, secure: true, codeCache: true }
  protocol.registerSchemesAsPrivileged([{ scheme: 'app', privileges }])
}

export function serveAppScheme(): void {
  protocol.handle('app', async ({ method, url }) => {
    if (method !== 'GET') return new Response(null, { status: 405 })
    const page = temporaryPages.get(url)
    if (page !== undefined) return respond(page, '.html', PAGE_POLICY)
    return rendererFile(new URL(url)).catch(() => new Response(null, { status: 404 }))
  })
}

/** Serves a page, without scripts and on an origin of its own, for as long as `use` runs. */
export async function withTemporaryPage<Value>(
  html: string,
  use: (url: string) => Promise<Value>,
): Promise<Value> {
  const url = `app://page/${randomUUID()}`
  temporaryPages.set(url, html)
  try {
    return await use(url)
  } finally {
    temporaryPages.delete(url)
  }
}

async function rendererFile({ host, pathname }: URL): Promise<Response> {
  const path = join(RENDERER_FOLDER, decodeURIComponent(pathname))
  if (host !== 'farecho' || !path.startsWith(RENDERER_FOLDER + sep)) throw new Error('Not part of the app')
  return respond(await readFile(path), extname(path), APP_POLICY)
}

function respond(body: BodyInit, extension: string, policy: string): Response {
  const type = CONTENT_TYPES[extension] ?? 'application/octet-stream'
  return new Response(body, { headers: { 'content-type': type, 'content-security-policy': policy } })
}
