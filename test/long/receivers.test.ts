/** The user's own receiver, through the built command line. */
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readProject } from '../../src/formats/project/file'
import { CLI, farecho, farechoJson, pythonWith, scratchFolder, unlessMissing } from '../support/programs'
import { fakeReceiver } from '../support/receivers'

const at = scratchFolder()
const saved = (name, json) => (writeFileSync(at(name), JSON.stringify(json)), name)
const SCENE = { targets: [{ rangeM: 600, velocityMps: 20, snrDb: 10 }], methods: ['dft'] }
const scene = saved('scene.json', SCENE)
const STUDY = { scenario: SCENE, sweep: { parameter: 'snrDb', values: [0] }, trials: 6 }
const study = saved('study.json', STUDY)

let made = 0
const fresh = () => fakeReceiver(at(`program-${made++}`))
function withReceiver(line, command, ...more) {
  const done = farecho(at(), [...line.split(' '), '--receiver', `mine=${command}`, ...more, '--json'])
  return { ...done, json: done.stdout ? JSON.parse(done.stdout) : undefined }
}

describe('a sound program', () => {
  test('is waited for though the worker is woken too soon', () => {
    const wakeOften = `const { notify } = Atomics
Atomics.notify = (...flag) => (setInterval(notify, 1, ...flag).unref(), notify(...flag))`
    writeFileSync(at('wake.cjs'), wakeOften)
    const words = ['study', study, '--workers', '2', '--receiver', `mine=${fresh().command()}`, '--json']
    const { status, stdout } = farecho(at(), words, ['--require', at('wake.cjs')])
    expect(status).toBe(0)
    expect(JSON.parse(stdout).points[0]).toMatchObject({ trials: 6, methods: { mine: { pd: 1 } } })
  })

  test('is scored like any method, is told nothing of the targets, and leaves nothing behind', () => {
    const program = fresh()
    const { json } = withReceiver(`run ${scene}`, program.command())
    const { mine, dft } = json.frames[0].methods
    expect(mine).toMatchObject({ method: 'own', missed: [], detections: [{ target: 0 }] })
    expect(mine.detections[0].rangeM).toBeCloseTo(600, 9)
    expect(mine.detections[0].snrDb).toBeCloseTo(dft.detections[0].snrDb, 0)
    expect([mine.sinrDb, mine.pslrDb, mine.floorDb]).toEqual([undefined, undefined, undefined])
    const [request] = program.requests()
    expect(Object.keys(request)).toEqual(['frame', 'waveform', 'array', 'pfa'])
    expect(request).toMatchObject({ waveform: { subcarriers: 128, symbols: 64 }, pfa: 1e-4 })
    expect(program.remains()).toEqual([])
  })

  test('gets an angle only where it gives one', () => {
    const targets = [{ ...SCENE.targets[0], azimuthDeg: 25 }]
    const file = saved('array.json', { ...SCENE, targets, array: { antennas: 4 } })
    const found = (mode) =>
      withReceiver(`run ${file}`, fresh().command(mode)).json.frames[0].methods.mine.detections[0]
    expect(found('angle').azimuthDeg).toBeCloseTo(25, 6)
    expect(found('sound')).not.toHaveProperty('azimuthDeg')
  })

  test('is started once for a recording, is tracked, and reaches its shards and project', async () => {
    farechoJson(at(), `simulate ${scene} --frames 6 --rx rx.npy --tx tx.npy`)
    const [program, line] = [fresh(), `analyze rx.npy --tx tx.npy --scenario ${scene} --workers 1`]
    const { json } = withReceiver(`${line} --track`, program.command())
    expect(json.frames.map(({ methods }) => methods.mine.detections.length)).toEqual([1, 1, 1, 1, 1, 1])
    expect(json.tracks.mine).toHaveLength(1)
    expect(program.starts()).toBe(1)

    for (const part of [1, 2])
      withReceiver(`${line} --shard ${part}/2 --out part-${part}.json`, program.command())
    expect(farechoJson(at(), 'merge part-1.json part-2.json').frames[5].methods.mine.missed).toEqual([])
    withReceiver(`${line} --workers 2 --out capture.farecho`, program.command())
    const { captures } = await readProject(at('capture.farecho'))
    expect(captures[0].run.frames.map(({ methods }) => methods.mine.missed.length)).toEqual([
      0, 0, 0, 0, 0, 0,
    ])
    expect(program.remains()).toEqual([])
  })

  test('runs in a Slurm task, whose script passes its flags on', () => {
    writeFileSync(at('farecho.sh'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`)
    chmodSync(at('farecho.sh'), 0o755)
    const env = {
      ...process.env,
      FARECHO: at('farecho.sh'),
      SLURM_ARRAY_TASK_ID: '2',
      SLURM_ARRAY_TASK_COUNT: '3',
    }
    const words = [
      resolve('resources/slurm/study.sbatch'),
      study,
      'tasks',
      '--receiver',
      `mine=${fresh().command()}`,
    ]
    spawnSync('bash', words, { cwd: at(), env })
    const { shard, points } = JSON.parse(readFileSync(at('tasks/shard-2.json'), 'utf8'))
    expect([shard.count, points[0].trials, points[0].methods.mine.pd]).toEqual([3, 2, 1])
  })
})

describe('a program that fails', () => {
  test.each([
    ['crash', /ended \(exit code 3\) before it answered\. Its last lines: first line \| out of cheese/],
    ['hang', /no answer within 1.5 s.* Its last lines: thinking/],
    ['print', /something other than one line of JSON.* debug: 42/],
    ['twice', /something other than one line of JSON/],
    ['flood', /a line that is too long/],
    ['text', /bad reply.* detections\.0\.rangeM.* must be a number/],
    ['bare', /bad reply.* detections.* is missing/],
    ['format', /asked for the format that it had been given/],
  ])('by a %s loses that trial alone', (mode, message) => {
    const program = fresh()
    const limit = mode === 'hang' ? ['--receiver-timeout', '1.5'] : []
    const { status, json, stderr } = withReceiver(
      `study ${study} --workers 1`,
      program.command(mode, 3),
      ...limit,
    )
    const [{ trials, failed, failures, methods }] = json.points
    expect([status, trials, failed, methods.mine.pd]).toEqual([0, 5, 1, 1])
    expect(failures[0].message).toMatch(message)
    expect(stderr).toContain(failures[0].message)
    expect(program.remains()).toEqual([])
  })

  test('names a scenario that gives it the very same frame', () => {
    const copier = at('copier.cjs')
    writeFileSync(
      copier,
      `require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
        const { createHash } = require('node:crypto')
        const bytes = require('node:fs').readFileSync(JSON.parse(line).frame)
        console.log(createHash('sha256').update(bytes.subarray(1000, 100000)).digest('hex'))
      })`,
    )
    const command = `"${process.execPath}" "${copier}"`
    const { failures } = withReceiver(`study ${study} --trials 2`, command).json.points[0]
    const digests = failures.map(({ message }) => /\w{64}/.exec(message)[0])
    const { stderr } = withReceiver(`run ${saved('trial.json', failures[1].scenario)}`, command)
    expect(stderr).toContain(digests[1])
    expect(digests[0]).not.toBe(digests[1])
  })

  test('costs a recording only its own detections in that frame', () => {
    farechoJson(at(), `simulate ${scene} --frames 3 --rx three.npy --tx three-tx.npy`)
    const line = `analyze three.npy --tx three-tx.npy --scenario ${scene} --workers 1`
    const { status, json } = withReceiver(line, fresh().command('crash', 2))
    const missed = (label) => json.frames.map(({ methods }) => methods[label].missed.length)
    expect([status, missed('mine'), missed('dft')]).toEqual([0, [0, 1, 0], [0, 0, 0]])
    expect(json.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'receiver-failed', methods: ['mine'], frames: [1] }),
    )
  })

  test('every time ends a long study early, and any command with exit code 1', () => {
    const program = fresh()
    const { status, stderr } = withReceiver(`study ${study} --trials 100000`, program.command('crash', 'all'))
    expect([status, program.starts() < 40]).toEqual([1, true])
    expect(stderr).toContain('out of cheese')
    expect(withReceiver(`run ${scene}`, program.command('crash', 'all')).status).toBe(1)
  })

  test.each([`run ${scene}`, `study ${study}`])('to start stops `%s` at once', (line) => {
    const { status, stderr } = withReceiver(line, 'no-such-program-anywhere --flag')
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/mine: cannot start .*there is no such program/),
    ])
  })

  test.each([`run ${scene}`, `study ${study}`])(
    'ends with `%s` at Ctrl+C, with its children and files',
    async (line) => {
      const program = fresh()
      const words = [CLI, ...line.split(' '), '--receiver', `mine=${program.command('hang', 'all')}`]
      const child = spawn(process.execPath, words, { cwd: at(), stdio: 'ignore' })
      await expect.poll(program.hangs, { timeout: 30_000 }).toBeGreaterThan(0)
      expect(program.remains().length).toBeGreaterThanOrEqual(3)
      child.kill('SIGINT')
      await once(child, 'exit')
      await expect.poll(program.remains).toEqual([])
    },
  )
})

describe('no file starts a program', () => {
  const program = fresh()
  const entry = { method: 'own', label: 'mine' }
  const command = program.command()

  test.each([
    ['run', { ...SCENE, methods: [{ ...entry, command }] }, /methods\.0\.command: unknown key/],
    ['run', { ...SCENE, receivers: { mine: command } }, /receivers: unknown key/],
    ['run', { ...SCENE, methods: [entry] }, /no file holds its command/],
    ['run', { ...SCENE, methods: [{ ...entry, label: 'node --version' }] }, /no file holds its command/],
    ['study', { ...STUDY, methods: [{ ...entry, command }] }, /methods\.0\.command: unknown key/],
    ['study', { ...STUDY, receiver: `mine=${command}` }, /receiver: unknown key/],
    ['study', { ...STUDY, methods: [entry] }, /no file holds its command/],
  ])('%s refuses %#', (verb, json, message) => {
    const { status, stderr } = farecho(at(), [verb, saved('hostile.json', json)])
    expect([status, stderr, program.starts()]).toEqual([2, expect.stringMatching(message), 0])
  })

  test('a project shows the results, holds no command, and asks for it to run again', async () => {
    const own = fresh()
    withReceiver(`run ${scene} --out own.farecho`, own.command())
    withReceiver(`study ${study} --out own.farecho`, own.command())
    const started = own.starts()
    expect(JSON.stringify(await readProject(at('own.farecho')))).not.toContain('receiver.cjs')
    expect(farecho(at(), 'report own.farecho --out own.html').status).toBe(0)
    expect(readFileSync(at('own.html'), 'utf8').match(/--receiver mine=COMMAND/g)).toHaveLength(2)
    expect(farecho(at(), 'run own.farecho')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--receiver'),
    })
    expect(own.starts()).toBe(started)
  })

  test('a shell is never asked', () => {
    const own = fresh()
    const { status } = withReceiver(
      `run ${scene}`,
      `${own.command()} ; ${program.command()} $(${program.command()})`,
    )
    expect([status, own.starts(), program.starts()]).toEqual([0, 1, 0])
  })
})

const python = pythonWith('numpy', 'scipy')
const hasOctave = unlessMissing(spawnSync('octave-cli', ['--version']).status === 0, 'Octave')
const pythonExample = () =>
  `"${python('-c', 'import sys; print(sys.executable)').trim()}" -B "${resolve('resources/receivers/dft.py')}"`
const paperStudy = () => {
  const paper = JSON.parse(readFileSync('resources/paper/7-rmse.json', 'utf8'))
  const sweep = { ...paper.sweep, values: [-20, -10, 10] }
  return saved('paper.json', { ...paper, sweep, methods: paper.methods.slice(0, 1), trials: 60 })
}

describe.skipIf(!python)('the Python example', () => {
  test("agrees with dft on the paper's study, alike on one worker, two and shards", () => {
    const [line, command] = [`study ${paperStudy()}`, pythonExample()]
    const { points } = withReceiver(`${line} --workers 1`, command).json
    for (const { trials, methods } of points) {
      expect(trials).toBe(60)
      for (const key of ['pd', 'missedRate', 'rangeRmseM', 'velocityRmseMps']) {
        const [low, high] = methods['dft-on-grid'].intervals[key]
        expect(methods.mine[key], key).toBeGreaterThanOrEqual(low)
        expect(methods.mine[key], key).toBeLessThanOrEqual(high)
      }
    }
    expect(withReceiver(`${line} --workers 2`, command).json.points).toEqual(points)
    for (const part of [1, 2])
      withReceiver(`${line} --workers 1 --shard ${part}/2 --out py-${part}.json`, command)
    expect(farechoJson(at(), 'merge py-1.json py-2.json').points).toEqual(points)
  })

  test("finds each antenna's grid to be the DFT of its samples, and no other array", () => {
    writeFileSync(
      at('look.py'),
      `import json, sys, numpy as np
request = json.loads(input()); frame = np.load(request["frame"]); w = request["waveform"]
n, m, cp = w["subcarriers"], w["symbols"], w["cpSamples"]
windows = frame["rx"][:, : m * (n + cp)].reshape(3, m, n + cp)[:, :, cp:]
gap = abs(np.fft.fft(windows, norm="ortho").swapaxes(1, 2) - frame["grid"]).max() / abs(frame["grid"]).max()
sys.exit(f"{sorted(frame)} {frame['tx'].shape} {gap < 1e-12}")`,
    )
    const file = saved('three.json', { ...SCENE, array: { antennas: 3 } })
    const { stderr } = withReceiver(`run ${file}`, pythonExample().replace(/"[^"]*dft\.py"/, 'look.py'))
    expect(stderr).toContain("['grid', 'rx', 'tx'] (128, 64) True")
  })
})

test.skipIf(!python || !hasOctave)(
  'the MATLAB example, under Octave, finds what the Python one finds',
  () => {
    const octave = `octave-cli --norc --quiet "${resolve('resources/receivers/dft.m')}"`
    const line = `study ${paperStudy()} --trials 12 --workers 1`
    const { points } = withReceiver(line, octave, '--receiver', `python=${pythonExample()}`).json
    for (const { trials, methods } of points) {
      expect(trials).toBe(12)
      for (const key of ['pd', 'falseAlarms', 'rangeRmseM', 'velocityRmseMps'])
        expect(methods.mine[key], key).toBeCloseTo(methods.python[key], 6)
    }
  },
)
