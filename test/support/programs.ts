/** Running the built CLI and other people's programs from a test. */
import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { afterAll } from 'vitest'

export const CLI = resolve('out/cli/index.js')

/** A folder that lasts for the test file. The result gives the path of a name in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'farecho-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return (name = '') => join(folder, name)
}

/** Runs `farecho` in a folder. A string is split at its spaces. */
export function farecho(folder: string, line: string | string[], nodeFlags: string[] = []) {
  const words = typeof line === 'string' ? line.split(' ').filter(Boolean) : line
  return spawnSync(process.execPath, [...nodeFlags, CLI, ...words], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
}

/** The JSON that a command prints. Any other exit code than 0 fails the test. */
export function farechoJson(folder: string, line: string) {
  const { status, stdout, stderr } = farecho(folder, `${line} --json`)
  if (status !== 0) throw new Error(`farecho ${line}: exit code ${status}\n${stderr}`)
  return JSON.parse(stdout)
}

/** Says on standard error why tests are skipped, and passes the value on. */
export function unlessMissing<Value>(value: Value, what: string): Value {
  if (!value) process.stderr.write(`Skipped: tests that need ${what}, which is absent.\n`)
  return value
}

/** A Python that has these modules, as a function that runs it and returns what it prints. */
export function pythonWith(...modules: string[]) {
  const found = ['python3', '/usr/bin/python3'].find(
    (python) => spawnSync(python, ['-c', `import ${modules.join(', ')}`]).status === 0,
  )
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', PYTHONPATH: resolve('test/reference/numpy') }
  const run = (...words: string[]) =>
    execFileSync(found!, words, { env, encoding: 'utf8', maxBuffer: 2 ** 28 })
  return unlessMissing(found === undefined ? undefined : run, `Python with ${modules.join(', ')}`)
}
