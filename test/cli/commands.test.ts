import { execFile } from 'node:child_process'
import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { beforeAll, describe, expect, test } from 'vitest'
import { version } from '../../package.json'
import { readProject } from '../../src/formats/project/file'
import { expectTargets } from '../support/captures'
import { CLI, farecho, farechoJson, pythonWith, scratchFolder } from '../support/programs'

const at = scratchFolder()
const run = (line) => farecho(at(), line)
const json = (line) => farechoJson(at(), line)
const save = (name, document) => writeFileSync(at(name), JSON.stringify(document))
const targets = [
  { rangeM: 600, velocityMps: 20, snrDb: 10 },
  { rangeM: 800, velocityMps: -30, snrDb: 10 },
]
const detectionsIn = ({ frames }) =>
  frames.map(({ methods }) => Object.values<any>(methods).map(({ detections }) => detections))

beforeAll(() => {
  save('scene.json', { targets, methods: ['sic-dft', { method: 'dft', label: 'long', sufficientCp: true }] })
  save('typo.json', { waveform: { carier: '28 GHz' } })
  save('wide.json', { waveform: { subcarriers: 256 } })
  json('simulate scene.json --rx rx.npy --tx tx.npy')
})

test('--version and --help succeed, and the help lists the commands', () => {
  expect(run('--version')).toMatchObject({ status: 0, stdout: `${version}\n` })
  const { status, stdout } = run('--help')
  expect(status).toBe(0)
  for (const name of ['run', 'simulate', 'analyze', 'inspect'])
    expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'))
})

describe('run', () => {
  test('prints results by label, and the same for the same seed', () => {
    const result = json('run scene.json')
    const { methods } = result.frames[0]
    expect(Object.keys(methods)).toEqual(['sic-dft', 'long'])
    for (const key of ['iterations', 'elapsedMs', 'dynamicRangeDb', 'sinrDb', 'pslrDb'])
      expect(methods['sic-dft'][key]).toBeTypeOf('number')
    expectTargets(methods['sic-dft'].detections, targets, 0.5)
    expect(result.warnings).toEqual([])
    expect(detectionsIn(json('run scene.json --seed 1 --methods long'))).toEqual([[methods.long.detections]])
    expect(detectionsIn(json('run scene.json --seed 2 --methods long'))).not.toEqual([
      [methods.long.detections],
    ])
  })

  test("prints a table, with warnings apart and no user's text that a terminal would obey", () => {
    const far = { name: 'a\x1b[2J\nb', rangeM: 1300, snrDb: 0 }
    save('far.json', { name: '\x1b]0;x\x07', targets: [targets[0], far], methods: ['sic-dft'] })
    const { stdout, stderr } = run('run far.json')
    expect(stdout).toMatch(/^Method +Found +False +SINR \(dB\)/m)
    expect(stdout).toMatch(/^Target 1 +(599|600)\.\d\d /m)
    expect(stdout).toContain('a\\u001b[2J\\u000ab')
    expect(stdout).not.toContain('\x1b')
    expect(stderr).toMatch(/^warning: targets.1.rangeM: .* past the unambiguous range/)
  })

  test('saves a project with maps, which runs again', async () => {
    const first = json('run scene.json --seed 5 --out scene.farecho')
    const [{ run: stored }] = (await readProject(at('scene.farecho'))).scenarios
    expect(stored!.frames[0].methods.long.map!.powerDb).toHaveLength(128 * 64)
    expect(detectionsIn(json('run scene.farecho'))).toEqual(detectionsIn(first))
  })
})

describe('analyze', () => {
  test('saves a project that runs after its files have moved', () => {
    json('simulate scene.json --rx stack.sigmf --tx stack.mat --frames 3')
    const first = json(
      'analyze stack.sigmf --tx stack.mat --scenario scene.json --methods sic-dft --out capture.farecho',
    )
    expect(first.frames).toHaveLength(3)
    for (const [detections] of detectionsIn(first)) expectTargets(detections, targets, 0.5)
    renameSync(at('stack.sigmf'), at('moved.sigmf'))
    expect(detectionsIn(json('run capture.farecho'))).toEqual(detectionsIn(first))
  })

  const python = pythonWith('numpy', 'scipy')
  test.skipIf(!python)(
    "locates three 5 dB targets within 0.08 bins in the NumPy reference's records, at any scale",
    () => {
      const script = `
import sys, numpy as np, model
rng, w = np.random.default_rng(11), model.Waveform()
S = np.array([model.qam(w, 1024, rng) for _ in range(6)])
y = model.noise((6, w.record), rng)
for frame in range(6):
    for delay, doppler in [(31.3, -5.2), (31.3, 3.6), (84.7, 1.4)]:
        y[frame] += 10 ** 0.25 * np.exp(2j * np.pi * rng.random()) * model.ideal_echo(w, S[frame], delay, doppler)
np.save(sys.argv[1] + "/stack.npy", y * 10.0 ** np.array([0, -9, 9, -30, 30, -150])[:, None])
np.save(sys.argv[1] + "/sent.npy", S * 1e3)
np.save(sys.argv[1] + "/grid.npy", (model.demodulate(w, y[0]) * 1e-6).astype("c8"))
np.save(sys.argv[1] + "/first.npy", S[0])
print(w.metres_per_sample, w.mps_per_bin)`
      const [metres, mps] = python!('-c', script, at()).split(' ').map(Number)
      save('blind.json', { methods: ['sic-dft', 'sic-esprit', 'joint-ml'] })
      const truth = [
        [31.3, -5.2],
        [31.3, 3.6],
        [84.7, 1.4],
      ].map(([rangeM, velocityMps]) => ({ rangeM, velocityMps }))
      const found = ['stack.npy --tx sent.npy', 'grid.npy --tx first.npy'].flatMap((files) =>
        detectionsIn(json(`analyze ${files} --scenario blind.json`)).flat(),
      )
      expect(found).toHaveLength(7 * 3)
      for (const detections of found) {
        expectTargets(
          detections.map((one) => ({ rangeM: one.rangeM / metres, velocityMps: one.velocityMps / mps })),
          truth,
          0.08,
        )
      }
    },
  )
})

test('inspect gives the format, and each array with its shape and first values', () => {
  writeFileSync(at('a.sc16'), Int16Array.of(-5, -1, -2, 1))
  expect(json('inspect a.sc16')).toMatchObject({
    format: 'raw',
    arrays: [
      {
        name: 'a',
        shape: [2],
        head: [
          [-5, -1],
          [-2, 1],
        ],
      },
    ],
  })
  expect(run('inspect tx.npy').stdout).toMatch(/^tx +128 × 64 +complex float64 /m)
})

const ANALYZE = 'analyze rx.npy --tx tx.npy --scenario'

test.each([
  ['', /Usage: farecho/],
  ['rnu', /Did you mean run/],
  ['run absent.json', /absent.json: cannot read the file: there is no such file/],
  ['run typo.json --json', /typo.json: waveform.carier: unknown key; did you mean "carrierHz"/],
  ['run rx.npy', /rx.npy: this is a binary file/],
  ['run scene.json --methods sic-fft', /--methods: "sic-fft" is unknown; did you mean "sic-dft"/],
  ['run scene.json --seed 1.5', /--seed: must be a whole number/],
  ['run scene.json --out scene.json', /scene.json: this is one of the input files/],
  ['simulate scene.json --rx rx.npy --tx tx.xyz', /tx.xyz: the name must end in/],
  ['simulate scene.json --rx rx.npy --tx ./rx.npy', /only a .mat or .npz file can hold several/],
  ['analyze rx.npy --scenario scene.json', /--tx: give the transmitted file/],
  [`${ANALYZE} wide.json`, /rx.npy: it holds 8905 complex values, but the waveform needs 16960 samples/],
  [`${ANALYZE} scene.json --start -1`, /--start: must be at least 0/],
  [`${ANALYZE} scene.json --start 200`, /the latest start is 137 \(--start\)/],
  [`${ANALYZE} scene.json --skip-symbols 64`, /leaves none \(--skip-symbols\)/],
  ['analyze tx.npy --tx tx.npy --scenario scene.json --methods tdcc', /tdcc needs the received samples/],
  ['inspect .', /this is a folder/],
])('"farecho %s" exits with 2, names the cause and changes nothing', (line, cause) => {
  const contents = () => ['scene.json', 'rx.npy'].map((name) => readFileSync(at(name), 'latin1'))
  const before = contents()
  const { status, stdout, stderr } = run(line)
  expect(stderr).toMatch(cause)
  expect(stderr).not.toMatch(/^\s+at /m)
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' })
  expect(contents()).toEqual(before)
})

describe('--out on a file that exists', () => {
  test('adds to a project, and leaves the rest as it was', async () => {
    copyFileSync('test/fixtures/version-1.farecho', at('week.farecho'))
    const before = await readProject(at('week.farecho'))
    for (const seed of [2, 3]) json(`run scene.json --seed ${seed} --out week.farecho --replace`)
    const { scenarios, ...rest } = await readProject(at('week.farecho'))
    expect({ ...rest, scenarios: scenarios.slice(0, -1) }).toEqual(before)
    expect(scenarios.at(-1).scenario.seed).toBe(3)
  })

  test('keeps the item of each command that runs at the same time', async () => {
    const names = ['a', 'b', 'c', 'd']
    const line = 'analyze rx.npy --tx tx.npy --scenario scene.json --out shared.farecho --name'.split(' ')
    copyFileSync('test/fixtures/version-1.farecho', at('shared.farecho'))
    await Promise.all(
      names.map((name) => promisify(execFile)(process.execPath, [CLI, ...line, name], { cwd: at() })),
    )
    const { captures } = await readProject(at('shared.farecho'))
    expect(captures.map(({ name }) => name)).toEqual(expect.arrayContaining(names))
    expect(existsSync(at('shared.farecho.lock'))).toBe(false)
  })

  test('knows a project by its contents', async () => {
    save('tiny.json', { sweep: { parameter: 'detector.pfa', values: [1e-4] }, methods: ['dft'], trials: 1 })
    expect(run('run scene.json --out work.json').stderr).toContain('work.json is a FarEcho project')
    json('study tiny.json --out work.json')
    expect(run('report test.farecho --out work.json').stderr).toContain('the report would destroy it')
    expect(await readProject(at('work.json'))).toMatchObject({ scenarios: [{}], studies: [{}] })
  })

  test('leaves a cut-off project as it is', () => {
    const cut = readFileSync('test/fixtures/version-1.farecho').subarray(0, 500)
    writeFileSync(at('half.farecho'), cut)
    expect(run('run scene.json --out half.farecho').status).toBe(2)
    expect(readFileSync(at('half.farecho'))).toEqual(cut)
  })
})

test.each([
  ['run sweep.json', 'this is a study'],
  ['study scene.json', 'this is a scenario'],
  ['theory week.farecho', 'this is a project'],
])('farecho %s says what the file is', (line, message) => {
  save('sweep.json', { sweep: { parameter: 'snrDb', values: [0] } })
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
})

test('a sweep of the radio warns that targets given by SNR ignore it, unless it leaks', () => {
  const sweep = { parameter: 'radio.txPowerDbm', values: [30, 40] }
  save('power.json', { scenario: { targets }, sweep, methods: ['dft'], trials: 1 })
  expect(json('study power.json').warnings.join()).toContain('radio.txPowerDbm: it has no effect')
  save('leak.json', {
    scenario: { targets, radio: { isolationDb: 120 } },
    sweep,
    methods: ['dft'],
    trials: 1,
  })
  expect(json('study leak.json').warnings.join()).not.toContain('no effect')
})

test('--start auto warns when it has put a moving target at range zero', () => {
  save('mover.json', { targets: targets.slice(0, 1), methods: ['dft'] })
  json('simulate mover.json --rx mover-rx.npy --tx mover-tx.npy')
  const warnings = (flags) =>
    json(`analyze mover-rx.npy --tx mover-tx.npy --scenario mover.json ${flags}`).warnings.join()
  expect(warnings('--start auto')).toContain('relative to that path')
  expect(warnings('--start 0')).toBe('')
})
