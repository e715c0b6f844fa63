import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from '../e2e/harness'
import { expectRunFindsTarget } from './run-check'

const npm = (cwd: string, ...args: string[]) => execFileSync('npm', [...args, '--loglevel=error'], { cwd })

test('the npm tarball installs a command that needs nothing else', ({ folder }) => {
  npm('.', 'pack', '--pack-destination', folder)
  const [tarball] = readdirSync(folder)
  npm(folder, 'install', '--global', '--offline', '--prefix', 'prefix', `./${tarball}`)
  expectRunFindsTarget([join(folder, 'prefix', 'bin', 'farecho')], folder)
})

test('an install from a git URL builds the command', ({ folder }) => {
  const user = join(folder, 'user')
  mkdirSync(user)
  writeFileSync(join(user, 'package.json'), '{}')
  npm(user, 'install', `git+${pathToFileURL('.')}`)
  expect(readdirSync(join(user, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['farecho'])
  expectRunFindsTarget([join(user, 'node_modules', '.bin', 'farecho')], folder)
})

test('so does a global install from a git URL', ({ folder }) => {
  npm(folder, 'install', '--global', '--prefix', join(folder, 'prefix'), `git+${pathToFileURL('.')}`)
  expectRunFindsTarget([join(folder, 'prefix', 'bin', 'farecho')], folder)
})
