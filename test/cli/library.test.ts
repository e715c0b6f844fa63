/** The built library, against the built command line. */
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { decodeNpy } from '../../src/formats/npy-codec'
import { farechoJson, scratchFolder } from '../support/programs'
import { fakeReceiver } from '../support/receivers'

const library = createRequire(resolve('package.json'))('farecho')
const at = scratchFolder()
const saved = (name, json) => (writeFileSync(at(name), JSON.stringify(json)), name)
const SCENE = { targets: [{ rangeM: '0.6 km', velocityMps: 20, snrDb: 10 }], methods: ['dft', 'sic-dft'] }
const STUDY = { scenario: SCENE, sweep: { parameter: 'snrDb', values: [-20, 0] }, trials: 8 }
const ENDLESS = { ...STUDY, trials: 1e6 }
/** A shard's sums are exact, but how they are split into terms follows the batches. */
const timeless = (json) =>
  JSON.parse(JSON.stringify(json, (key, value) => (/^(elapsedMs|computedAt|tally)$/.test(key) ? key : value)))

test.each([
  ['run', SCENE, { seed: 7, methods: ['joint-ml'] }, '--seed 7 --methods joint-ml'],
  ['run', { ...SCENE, methods: ['dft'] }, { track: true }, '--track'],
  ['theory', SCENE, {}, ''],
  ['coverage', { targets: [{ rangeM: 300, rcsM2: 0.1 }], methods: ['dft'] }, { check: 5 }, '--check 5'],
  ['study', STUDY, { trials: 5, workers: 2 }, '--trials 5'],
  ['study', STUDY, { shard: '2/2' }, '--shard 2/2'],
])('%s resolves to what the command prints (%#)', async (name, input, options, flags) => {
  const printed = farechoJson(at(), `${name} ${saved('input.json', input)} ${flags}`)
  expect(timeless(await library[name](input, options))).toStrictEqual(timeless(printed))
})

test('analyze does so for files, and finds the same in arrays', async () => {
  farechoJson(at(), `simulate ${saved('scene.json', SCENE)} --frames 4 --rx rx.npy --tx tx.npy`)
  const printed = farechoJson(
    at(),
    `analyze ${at('rx.npy')} --tx ${at('tx.npy')} --scenario scene.json --frames 3`,
  )
  const options = { scenario: SCENE, settings: { frames: 3 } }
  expect(timeless(await library.analyze(at('rx.npy'), { ...options, tx: at('tx.npy') }))).toStrictEqual(
    timeless(printed),
  )
  const [rx, tx] = ['rx.npy', 'tx.npy'].map((name) => decodeNpy(readFileSync(at(name))))
  expect(timeless((await library.analyze(rx, { ...options, tx })).frames)).toEqual(timeless(printed.frames))
})

test.each([
  ['run', [{ targets: [{ rangeM: -1 }] }], /targets\.0\.rangeM/],
  ['run', [SCENE, { methods: ['dtf'] }], /dft/],
  ['study', [SCENE], /sweep/],
  ['analyze', ['no-such-file.npy'], /no-such-file/],
  ['analyze', [{ data: [1, 2] }], /rx: give a path/],
  ['analyze', [{ data: new Float64Array(6), shape: [2, 2] }], /rx: 6 numbers/],
])('%s rejects bad input with its cause (%#)', async (name, input, message) => {
  const error = await library[name](...input).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(library.InputError)
  expect(error.message).toMatch(message)
})

test('a study reports progress, can be cancelled, and leaves the library fit for more', async () => {
  const stop = new AbortController()
  const shares = []
  const onProgress = ({ share }) => shares.push(share) > 3 && stop.abort()
  await expect(library.study(ENDLESS, { signal: stop.signal, onProgress })).rejects.toBeInstanceOf(
    library.CancelledError,
  )
  expect(shares[3]).toBeGreaterThan(shares[0])
  await expect(library.run(SCENE, { signal: stop.signal })).rejects.toBeInstanceOf(library.CancelledError)
  expect((await library.run(SCENE)).frames[0].methods['sic-dft'].missed).toEqual([])
})

test.each([
  ['run', () => [SCENE, {}]],
  ['study', () => [STUDY, {}]],
  ['analyze', () => [at('rx.npy'), { tx: at('tx.npy'), scenario: SCENE, workers: 2 }]],
])("a cancelled %s has ended the user's program by the time it rejects", async (name, given) => {
  farechoJson(at(), `simulate ${saved('scene.json', SCENE)} --frames 4 --rx rx.npy --tx tx.npy`)
  const [program, stop, [input, options]] = [fakeReceiver(at(name)), new AbortController(), given()]
  const receivers = { mine: program.command('hang', 'all') }
  const ended = library[name](input, { ...options, receivers, signal: stop.signal }).catch((error) => error)
  await expect.poll(program.hangs, { timeout: 30_000 }).toBeGreaterThan(0)
  stop.abort()
  expect(await ended).toBeInstanceOf(library.CancelledError)
  expect(program.remains().filter((each) => typeof each === 'string')).toEqual([])
  await expect.poll(program.remains).toEqual([])
})

test('a script lives until the last thread of its analysis has ended', () => {
  const scenario = { ...SCENE, waveform: { subcarriers: 2048, symbols: 128 }, methods: ['joint-ml'] }
  farechoJson(at(), `simulate ${saved('scene.json', scenario)} --frames 4 --rx rx.npy --tx tx.npy`)
  const [rx, options] = [at('rx.npy'), { tx: at('tx.npy'), scenario, workers: 4 }].map((each) =>
    JSON.stringify(each),
  )
  const script = `import { analyze } from 'farecho'
    for (const call of [1, 2]) console.log((await analyze(${rx}, ${options})).frames.length)`
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  })
  expect([status, stdout]).toEqual([0, '4\n4\n'])
})

test('a module imports it by name, and ends by itself', () => {
  const script = `import { run } from 'farecho'
    console.log(Object.keys((await run({ methods: ['dft'] })).frames[0].methods).join())`
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  })
  expect([status, stdout]).toEqual([0, 'dft\n'])
})
