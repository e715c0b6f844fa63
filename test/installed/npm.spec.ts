import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from '../e2e/harness'
import { expectRunFindsTarget } from './run-check'

const npm = (cwd: string, ...args: string[]) => execFileSync('npm', [...args, '--loglevel=error'], { cwd })

const PROGRAM = `import { run, study, type ScenarioFile } from 'farecho'
const scenario: ScenarioFile = { targets: [{ rangeM: '0.6 km', snrDb: 10 }], methods: ['sic-dft'] }
const rangeM: number = (await run(scenario)).frames[0].methods['sic-dft'].detections[0].rangeM
const { points } = await study({ scenario, sweep: { parameter: 'snrDb', values: [10] }, trials: 4 })
const pd: number | null = points[0].methods['sic-dft'].pd
// @ts-expect-error: there is no such key
const wrong: ScenarioFile = { waveform: { subcariers: 64 } }
console.log([Math.round(rangeM), pd].join(' '))
`

/** Compiles a strict TypeScript program against the package that is installed in a folder, and runs it. */
function expectLibraryWorks(cwd: string) {
  writeFileSync(join(cwd, 'use.mts'), PROGRAM)
  const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' })
  node(
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'use.mts',
  )
  expect(node('use.mjs')).toBe('600 1\n')
}

test('the npm tarball installs a command and a library that need nothing else', ({ folder }) => {
  npm('.', 'pack', '--pack-destination', folder)
  const [tarball] = readdirSync(folder)
  npm(folder, 'install', '--global', '--offline', '--prefix', 'prefix', `./${tarball}`)
  expectRunFindsTarget([join(folder, 'prefix', 'bin', 'farecho')], folder)
  writeFileSync(join(folder, 'package.json'), '{}')
  npm(folder, 'install', '--offline', `./${tarball}`)
  expectLibraryWorks(folder)
})

test('an install from a git URL builds both', ({ folder }) => {
  const user = join(folder, 'user')
  mkdirSync(user)
  writeFileSync(join(user, 'package.json'), '{}')
  npm(user, 'install', `git+${pathToFileURL('.')}`)
  expect(readdirSync(join(user, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['farecho'])
  expectRunFindsTarget([join(user, 'node_modules', '.bin', 'farecho')], folder)
  expectLibraryWorks(user)
})

test('so does a global install from a git URL', ({ folder }) => {
  npm(folder, 'install', '--global', '--prefix', join(folder, 'prefix'), `git+${pathToFileURL('.')}`)
  expectRunFindsTarget([join(folder, 'prefix', 'bin', 'farecho')], folder)
})
