import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { FALLBACK_VERSION, unpackFallback } from './fallback-runtime.mjs'
import { ROOT } from './paths.mjs'

const ELECTRON_PACKAGE = join(ROOT, 'node_modules', 'electron')
const FALLBACK_FOLDER = join(ROOT, '.cache', 'electron')
const DOWNLOAD_TIMEOUT_MS = 10 * 60_000

function downloadedExecutable() {
  const marker = join(ELECTRON_PACKAGE, 'path.txt')
  const path = existsSync(marker) && join(ELECTRON_PACKAGE, 'dist', readFileSync(marker, 'utf8'))
  return path && existsSync(path) ? path : undefined
}

/** Returns why the download failed, if it did. */
function download() {
  console.error('Downloading Electron…')
  const { status, stderr, error } = spawnSync(process.execPath, [join(ELECTRON_PACKAGE, 'install.js')], {
    encoding: 'utf8',
    timeout: DOWNLOAD_TIMEOUT_MS,
  })
  return status === 0 ? undefined : (error?.message ?? stderr.trim().split('\n')[0])
}

function fallbackExecutable() {
  if (!existsSync(FALLBACK_FOLDER)) unpackFallback(FALLBACK_FOLDER)
  const link = join(FALLBACK_FOLDER, 'resources', 'app')
  if (!existsSync(link)) {
    rmSync(link, { force: true })
    symlinkSync(join('..', '..', '..'), link)
  }
  return join(FALLBACK_FOLDER, 'electron')
}

/**
 * The executable and arguments that start this checkout. FARECHO_ELECTRON may be `fallback` or `download`.
 * Without it, whichever is already here is used, and failing that the download is tried before the fallback.
 */
export function findRuntime() {
  const choice = process.env.FARECHO_ELECTRON || undefined
  if (![undefined, 'fallback', 'download'].includes(choice)) {
    throw new Error(`FARECHO_ELECTRON is "${choice}"; it must be "fallback" or "download".`)
  }
  // Chromium refuses to start as root with its sandbox on.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : []

  if (choice !== 'fallback') {
    if (!downloadedExecutable() && (choice === 'download' || !existsSync(FALLBACK_FOLDER))) {
      const failure = download()
      if (failure && choice === 'download') throw new Error(`Electron could not be downloaded: ${failure}`)
      if (failure) console.error(`Electron could not be downloaded: ${failure}`)
    }
    const executable = downloadedExecutable()
    if (executable) return { executable, args: [...flags, ROOT] }
  }
  console.error(
    `Using the fallback Electron ${FALLBACK_VERSION}; FARECHO_ELECTRON=download asks for the current one.`,
  )
  return { executable: fallbackExecutable(), args: flags }
}
