// What the parts of the benchmark share: running the built CLI and Python, and a folder for their files.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const here = (name) => join(import.meta.dirname, name)
export const CLI = here('../../out/cli/index.js')
export const folder = mkdtempSync(join(tmpdir(), 'farecho-bench-'))
process.on('exit', () => rmSync(folder, { recursive: true }))

export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1]
export const rounded = (value) => Number(value.toPrecision(3))

export function run(command, args, env = process.env) {
  const started = performance.now()
  const { status, stdout, stderr } = spawnSync(command, args, { env, encoding: 'utf8', maxBuffer: 2 ** 28 })
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr}`)
  return { stdout, stderr, wallMs: performance.now() - started }
}

export function farecho(...args) {
  const result = run(process.execPath, ['--require', here('usage.cjs'), CLI, ...args])
  return { ...result, ...JSON.parse(result.stderr.trim().split('\n').at(-1)) }
}

/**
 * The processor time that one more frame adds to `analyze` on one worker, with all that it does. It is the median of
 * three differences between a run of `few` frames and one of `many`. The rest is the longer run's.
 */
export function perFrame(args, few, many) {
  const analyse = (frames) =>
    farecho('analyze', ...args, '--frames', String(frames), '--workers', '1', '--json')
  const pairs = Array.from({ length: 3 }, () => [analyse(few), analyse(many)])
  const ms = median(pairs.map(([short, long]) => (long.processorMs - short.processorMs) / (many - few)))
  const [[, { stdout, peakMb }]] = pairs
  return { ms, peakMb, frames: JSON.parse(stdout).frames }
}

export function saved(name, document) {
  writeFileSync(join(folder, name), JSON.stringify(document))
  return join(folder, name)
}

export const python = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import scipy']).status === 0,
)
if (!python) throw new Error('The baseline needs Python with NumPy and SciPy.')
// A pinned BLAS kernel would slow the baseline.
const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...unpinned } = process.env
export const pythonEnv = { ...unpinned, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' }

/** The milliseconds of one SciPy FFT of a grid, or of a single row, which lets figures travel between machines. */
export function unitMs(subcarriers, symbols) {
  const script = `
import time, numpy, scipy.fft
grid = numpy.random.default_rng(1).standard_normal((${subcarriers}, ${2 * symbols})).view(complex).squeeze()
def once():
    start = time.process_time()
    scipy.fft.fftn(grid)
    return 1e3 * (time.process_time() - start)
print(numpy.median([once() for _ in range(9)]))`
  return Number(run(python, ['-c', script], pythonEnv).stdout)
}
