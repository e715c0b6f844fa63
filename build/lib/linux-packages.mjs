// Wraps the unpacked Linux app with the system's own tar and dpkg-deb, so that packaging downloads no tools.
import { execFileSync } from 'node:child_process'
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { ROOT } from './paths.mjs'
import { run } from './script.mjs'
import { ELECTRON_PACKAGES } from './system-packages.mjs'

const { version, description } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))

/** Where each file of the checkout is installed. */
const SYSTEM_FILES = {
  'build/linux/farecho.desktop': 'usr/share/applications/farecho.desktop',
  'build/linux/mime.xml': 'usr/share/mime/packages/farecho.xml',
  'resources/icons/icon.png': 'usr/share/icons/hicolor/512x512/apps/farecho.png',
  'resources/icons/icon.svg': 'usr/share/icons/hicolor/scalable/apps/farecho.svg',
  LICENSE: 'usr/share/doc/farecho/copyright',
}

const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim()

export function makeTarball(unpacked) {
  const name = `farecho-${version}-linux-${process.arch}`
  const path = join(dirname(unpacked), `${name}.tar.gz`)
  const options = ['--owner=0', '--group=0', '--mode=u=rwX,go=rX', `--transform=s|^\\.|${name}|`]
  run('tar', ['-czf', path, ...options, '-C', unpacked, '.'])
  return path
}

function controlFile(tree, architecture) {
  const fields = {
    Package: 'farecho',
    Version: version,
    Architecture: architecture,
    Maintainer: process.env.DEBEMAIL ?? 'The FarEcho contributors',
    Section: 'science',
    Priority: 'optional',
    'Installed-Size': parseInt(output('du', '-sk', tree)),
    Depends: Object.keys(ELECTRON_PACKAGES)
      .map((name) => (['libgtk-3-0', 'libasound2'].includes(name) ? `${name}t64 | ${name}` : name))
      .join(', '),
    Description: `${description}\n Includes the desktop app, farecho-app, and the command line, farecho.`,
  }
  return Object.entries(fields)
    .map(([key, value]) => `${key}: ${value}\n`)
    .join('')
}

export function makeDeb(unpacked) {
  const architecture = output('dpkg', '--print-architecture')
  const path = join(dirname(unpacked), `farecho_${version}_${architecture}.deb`)
  const tree = mkdtempSync(`${path}-`)
  try {
    cpSync(unpacked, join(tree, 'opt/FarEcho'), { recursive: true })
    for (const [from, to] of Object.entries(SYSTEM_FILES)) cpSync(join(ROOT, from), join(tree, to))
    mkdirSync(join(tree, 'usr/bin'))
    symlinkSync('/opt/FarEcho/farecho-app', join(tree, 'usr/bin/farecho-app'))
    symlinkSync('/opt/FarEcho/resources/bin/farecho', join(tree, 'usr/bin/farecho'))
    mkdirSync(join(tree, 'DEBIAN'))
    writeFileSync(join(tree, 'DEBIAN/control'), controlFile(tree, architecture))
    run('chmod', ['-R', 'u=rwX,go=rX', tree])
    // Chromium's sandbox needs this helper to be setuid where users may not create namespaces.
    chmodSync(join(tree, 'opt/FarEcho/chrome-sandbox'), 0o4755)
    run('dpkg-deb', ['--root-owner-group', '-Zgzip', '-z6', '--build', tree, path], {
      stdio: [0, 'ignore', 2],
    })
  } finally {
    rmSync(tree, { recursive: true, force: true })
  }
  return path
}
