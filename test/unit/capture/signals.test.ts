import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { simulateRecord } from '../../../src/core/analysis/run-frame'
import { RandomStream } from '../../../src/core/numeric/random'
import { encodeNpy } from '../../../src/formats/npy-codec'
import { runJob } from '../../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from '../../support/captures'
import { noiseVector, range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'

const at = scratchFolder()
const [N, M, CP] = [64, 16, 8]
const FRAME = M * (N + CP)
const METRES_A_SAMPLE = 299_792_458 / (2 * N * 120e3)
const waveform = {
  subcarriers: N,
  symbols: M,
  cpSamples: CP,
  centred: true,
  edgeSubcarriers: 6,
  constellation: 'QPSK',
}
const targets = [
  { rangeM: 5 * METRES_A_SAMPLE, velocityMps: 150, snrDb: 15 },
  { rangeM: 30 * METRES_A_SAMPLE, velocityMps: -60, snrDb: 10 },
]
const scene = { waveform, targets, methods: ['joint-ml'], detector: { pfa: 1e-7 } }
const { samples, transmitted } = simulateRecord(parseScenario(scene), 0)
const tx = saveGrid(at('tx.npy'), transmitted, N)

const joined = (...parts) => Float64Array.from(parts.flatMap((part) => [...part]))
const analyse = (values, settings = {}, scenario: object = scene, sent = tx) =>
  analyseFiles(saveSamples(at('rx.npy'), values), sent, scenario, settings)
const rowsOf = (grid, rows) =>
  joined(
    ...range(M).map((symbol) =>
      rows.flatMap((row) => [grid[2 * (symbol * N + row)], grid[2 * (symbol * N + row) + 1]]),
    ),
  )
const FFT_ORDER = range(N).map((row) => (row + N / 2) % N)

/** The echoes of the frame, straight from the sum over subcarriers, at any rate and tuning. */
function synthesise({
  rate = 1,
  offset = 0,
  prefixOf = (_symbol) => CP,
  echoes = [
    [5, 1],
    [30, 0.5],
  ],
} = {}) {
  const starts = range(M + 1).map((symbol) =>
    range(symbol).reduce((sum, earlier) => sum + N + prefixOf(earlier), 0),
  )
  const out = new Float64Array(2 * Math.ceil((starts[M] + N) * rate))
  for (let index = 0; index < out.length / 2; index++) {
    for (const [delay, gain] of echoes) {
      const time = index / rate - delay
      const symbol = starts.findIndex((start) => start > time + 0.5) - 1
      for (let row = 0; symbol >= 0 && row < N; row++) {
        const angle =
          2 *
          Math.PI *
          (((row - N / 2) * (time - starts[symbol] - prefixOf(symbol))) / N + (offset * index) / rate)
        const [re, im] = transmitted.subarray(2 * (symbol * N + row))
        out[2 * index] += gain * (re * Math.cos(angle) - im * Math.sin(angle))
        out[2 * index + 1] += gain * (re * Math.sin(angle) + im * Math.cos(angle))
      }
    }
  }
  new RandomStream(3).addNoise(out, N / 100)
  return out
}
const staticTargets = targets.map(({ rangeM }) => ({ rangeM, velocityMps: 0 }))

async function expectClean(analysis, expected = targets as object[], tolerance = 1) {
  expectTargets(detectionsOf(await analysis), expected, tolerance)
  expect((await analysis).warnings).toEqual([])
}

describe('the frame start', () => {
  const late = joined(noiseVector(200_000, 1), samples, noiseVector(500, 2))

  test('is found at the strongest path, though that moves by four Doppler bins', async () => {
    const analysis = await analyse(late, { start: 'auto', zeroRangeM: -targets[0].rangeM })
    expect(analysis.frames[0].startSample).toBe(200_005)
    await expectClean(analysis)
  })

  test('is found after exact silence, and from where the search is told to begin', async () => {
    const twice = joined(new Float64Array(6000), samples, new Float64Array(2000), samples).map(
      (value) => value * 1e-170,
    )
    expect((await analyse(twice, { start: 'auto' })).frames[0].startSample).toBe(3005)
    expect((await analyse(twice, { start: 'auto', searchFrom: 3500 })).frames[0].startSample).toBe(
      4005 + samples.length / 2,
    )
  })

  test('is not taken from a burst of something else, long before', async () => {
    const bursts = range(40).map((seed) =>
      joined(
        new Float64Array(3000),
        noiseVector(60, seed).map((value) => 30 * value),
      ),
    )
    const stream = new Float64Array(2 * 700_000 + samples.length)
    stream.set(joined(...bursts))
    stream.set(samples, 2 * 700_000)
    expect((await analyse(stream, { start: 'auto' })).frames[0].startSample).toBe(700_005)
  })

  test('is not invented in noise', async () => {
    await expect(analyse(noiseVector(300_000, 4), { start: 'auto' })).rejects.toThrow(
      /no whole frame starts in samples 0 to/,
    )
  })

  test('may leave no room for late echoes, but must leave room for the frame', async () => {
    await expectClean(analyse(late.subarray(0, 2 * (200_000 + FRAME)), { start: 200_000 }))
    await expect(analyse(samples, { start: 73 })).rejects.toThrow(
      /runs past the end of the 1224 samples; the latest start is 72/,
    )
  })
})

test('a stream is cut into frames at the stated period, each with its time', async () => {
  const stream = joined(
    noiseVector(100, 1),
    ...range(4).map((frame) => joined(samples, noiseVector(2000 - samples.length / 2, frame))),
  )
  expect((await analyse(stream, { start: 100 })).results).toHaveLength(1)
  const analysis = await analyse(stream, { start: 100, framePeriod: 2000, firstFrame: 1, frames: 'all' })
  expect(analysis.frames).toMatchObject(
    [1, 2, 3].map((index) => ({ index, timeS: (100 + 2000 * index) / 7.68e6 })),
  )
  for (const frame of range(3)) expectTargets(detectionsOf(analysis, frame), targets, 1)
})

describe('a radio', () => {
  test('that sends more symbols around the frame leaves no ghosts', async () => {
    const others = [1, 2].map(
      (frame) => simulateRecord(parseScenario({ ...scene, noise: false }), frame).samples,
    )
    const stream = new Float64Array(2 * (3 * FRAME + N + CP))
    ;[others[0], samples, others[1]].forEach((part, frame) =>
      part.forEach((value, index) => (stream[2 * frame * FRAME + index] += value)),
    )
    const analysis = await analyse(stream, { start: FRAME, skipSymbols: 1 })
    await expectClean(analysis)
    expect(detectionsOf(analysis)).toHaveLength(2)
  })

  test("with 5G NR's longer first prefix is demodulated in step", async () => {
    const prefixOf = (symbol) => CP + (symbol % 7 === 0 ? 4 : 0)
    const sent = saveSamples(
      at('sent.npy'),
      synthesise({ prefixOf, echoes: [[0, 1e4]] }).subarray(0, 2 * (FRAME + 12)),
    )
    const nr = { ...scene, waveform: { ...waveform, longCpExtraSamples: 4, longCpPeriod: 7 } }
    await expectClean(analyse(synthesise({ prefixOf }), {}, nr, sent), staticTargets)
  })

  test.each([2, 2.6])('that samples %d times as fast, tuned off centre, is resampled', async (rate) => {
    const settings = { sampleRateHz: rate * 7.68e6, frequencyOffsetHz: 0.3 * 7.68e6 }
    const fast = synthesise({ rate, offset: 0.3 })
    expectTargets(detectionsOf(await analyse(fast, settings)), staticTargets, 1)
    const { frames } = await analyse(fast, { ...settings, start: 'auto' })
    expect(Math.abs(frames[0].startSample! - 5 * rate)).toBeLessThanOrEqual(1)
  })

  test('has its own delay taken off, given as a range or a time', async () => {
    const nearer = targets.map((target) => ({ ...target, rangeM: target.rangeM - 29.98 }))
    for (const zeroRangeM of ['29.98 m', '200 ns'])
      await expectClean(analyse(samples, { zeroRangeM }), nearer)
  })

  test('has its static clutter removed', async () => {
    const clutter = synthesise({
      echoes: [
        [0, 3],
        [3, 2],
      ],
    })
    const scenario = { ...scene, methods: ['sic-dft'], detector: { removeStatic: true } }
    const mixed = samples.subarray(0, clutter.length).map((value, index) => value + 4 * clutter[index])
    expect(Math.abs(detectionsOf(await analyse(mixed))[0].velocityMps)).toBeLessThan(1)
    await expectClean(analyse(mixed, {}, scenario), targets, 3)
  })

  test('with I and Q exchanged is put right, unless that is forbidden', async () => {
    const exchanged = samples.map((_, index) => samples[index ^ 1])
    expect((await analyse(exchanged, { swapIq: false })).warnings).toEqual([
      expect.stringMatching(/Use --swap-iq\.$/),
    ])
    await expectClean(analyse(exchanged))
    await expectClean(analyse(exchanged, { swapIq: true }))
  })
})

describe('a transmitted grid', () => {
  test('may hold only the used band, in the middle or where it is said to lie', async () => {
    await expectClean(
      analyse(
        samples,
        {},
        scene,
        saveGrid(
          at('used.npy'),
          rowsOf(
            transmitted,
            range(52).map((row) => row + 6),
          ),
          52,
        ),
      ),
    )
    const wider = saveGrid(
      at('wider.npy'),
      rowsOf(
        transmitted,
        range(57).map((row) => row + 5),
      ),
      57,
    )
    await expect(analyse(samples, {}, scene, wider)).rejects.toThrow(
      /holds 57 × 16 complex values, but .* a grid of 64 × 16/,
    )
    await expectClean(analyse(samples, { firstSubcarrier: -27 }, scene, wider))
  })

  test('in FFT order is recognised aloud, or silently when that is stated', async () => {
    const sent = saveGrid(at('fft.npy'), rowsOf(transmitted, FFT_ORDER), N)
    const analysis = await analyse(samples, {}, scene, sent)
    expectTargets(detectionsOf(analysis), targets, 1)
    expect(analysis.decisions).toContainEqual(expect.stringMatching(/fft.npy: the grid is read in FFT order/))
    await expectClean(analyse(samples, { tx: { order: 'fft' } }, scene, sent))
    expect((await analyse(samples, { tx: { order: 'rising' } }, scene, sent)).warnings).toEqual([
      expect.stringMatching(/does not match/),
    ])
  })

  test('or stream of a centred band is recognised when the scenario leaves that out', async () => {
    const forgetful = { ...scene, waveform: { subcarriers: N, symbols: M, cpSamples: CP } }
    const stream = saveSamples(at('sent.npy'), synthesise({ echoes: [[0, 1e4]] }).subarray(0, 2 * FRAME))
    for (const sent of [tx, stream]) {
      const analysis = await analyse(samples, {}, forgetful, sent)
      expectTargets(detectionsOf(analysis), targets, 1)
      expect(analysis.decisions).toContainEqual(expect.stringMatching(/The waveform is taken as centred/))
    }
  })
})

describe('a warning or an error names', () => {
  test('a centred band that is not, given only samples, while one that is gets taken so', async () => {
    const read = (centred, stated, settings = {}) => {
      const full = { ...waveform, centred, edgeSubcarriers: 0 }
      const record = (changes) =>
        simulateRecord(parseScenario({ ...scene, waveform: full, ...changes }), 0).samples
      const direct = record({ targets: [{ rangeM: 0, snrDb: 0 }], noise: false })
      const sent = saveSamples(at('sent.npy'), direct.subarray(0, 2 * FRAME))
      const received = record({ targets: [{ rangeM: 5.4 * METRES_A_SAMPLE, velocityMps: 150, snrDb: 10 }] })
      return analyse(received, settings, { waveform: { ...full, centred: stated }, methods: ['dft'] }, sent)
    }
    for (const [centred, stated] of [
      [true, true],
      [true, false],
      [false, false],
    ])
      expect(await read(centred, stated)).toMatchObject({ warnings: [], waveform: { centred } })
    expect((await read(false, true)).warnings).toEqual([
      expect.stringMatching(/waveform.centred to false\.$/),
    ])
    expect((await read(true, false, { tx: { order: 'rising' } })).warnings).toEqual([
      expect.stringMatching(/waveform.centred to true\.$/),
    ])
  })

  test('clipping, but not coarse steps', async () => {
    const clipped = samples.map((value) => Math.max(-9, Math.min(9, value)))
    expect((await analyse(clipped)).warnings).toEqual([
      expect.stringMatching(/rx.npy: about \d+% of the I and Q values are clipped/),
    ])
    await expectClean(analyse(samples.map((value) => Math.round(value / 2))))
  })

  test("a sample rate and a carrier that contradict the waveform's", async () => {
    writeFileSync(at('a.sigmf-data'), samples)
    const meta = {
      global: { 'core:datatype': 'cf64_le', 'core:sample_rate': 1e7 },
      captures: [{ 'core:frequency': 2.4e9 }],
    }
    writeFileSync(at('a.sigmf-meta'), JSON.stringify(meta))
    expect((await analyseFiles(at('a.sigmf-meta'), tx, scene)).warnings).toEqual([
      expect.stringMatching(/sample rate is 10 MHz, but the waveform's is 7.68 MHz/),
      expect.stringMatching(/tuned to 2.4 GHz/),
    ])
  })

  test('the frames of a stack that do not match what was sent', async () => {
    const other = simulateRecord(parseScenario(scene), 1).samples
    writeFileSync(
      at('stack.npy'),
      encodeNpy(joined(samples, other, samples), { complex: true, shape: [3, samples.length / 2] }),
    )
    expect((await analyseFiles(at('stack.npy'), tx, scene)).warnings).toEqual([
      expect.stringMatching(/^frame 1: .*nothing matches TX here/),
    ])
  })

  test('the place of a NaN', async () => {
    const spoilt = (values, cell) => values.map((value, index) => (index === 2 * cell + 1 ? NaN : value))
    await expect(analyse(spoilt(samples, 700), { start: 10 })).rejects.toThrow(
      /rx.npy: sample 700 \(counting from 0\) is NaN/,
    )
    const sent = saveGrid(at('nan.npy'), spoilt(transmitted, 3 * N + 20), N)
    await expect(analyse(samples, {}, scene, sent)).rejects.toThrow(/nan.npy: subcarrier 20, symbol 3 /)
  })
})

test('the preview shows the burst, the band and the start, and as much as it can of a faulty pair', async () => {
  const rx = saveSamples(at('burst.npy'), joined(noiseVector(5000, 1), samples, noiseVector(5000, 2)))
  const preview = (sent) =>
    runJob('previewCapture', {
      reads: { rx, tx: sent },
      waveform: parseScenario(scene).waveform,
      settings: captureSettingsSchema.parse({ start: 4800 }),
    })
  const indexAt = ({ axis }, place) => Math.round((place - axis.first) / axis.step)
  const levelAt = (trace, place) => trace.levelsDb[indexAt(trace, place)]
  const { power, spectrum, correlation } = await preview(tx)
  expect(levelAt(power, 5500) - levelAt(power, 2000)).toBeGreaterThan(10)
  expect(levelAt(spectrum, 1e6) - levelAt(spectrum, -3.7e6)).toBeGreaterThan(5)
  expect(correlation!.levelsDb.indexOf(0)).toBe(indexAt(correlation!, 5005))
  const faulty = await preview(at('absent.npy'))
  expect(faulty.power).toEqual(power)
  expect(faulty.problem!.message).toMatch(/absent.npy: cannot read/)
})
