/** Passive radar, on broadcasts that FarEcho did not make. */
import { describe, expect, test } from 'vitest'
import { remodulate } from '../../../src/core/capture/reference/remodulate'
import { RandomStream } from '../../../src/core/numeric/random'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from '../../support/captures'
import {
  concatenated,
  FRAME,
  M,
  N,
  type Path,
  qpsk,
  RATE,
  receive,
  saveArray,
  targetOf,
  WAVEFORM,
} from '../../support/link'
import { range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'
import { codesOf } from '../../support/words'

const at = scratchFolder()
const scene = {
  waveform: WAVEFORM,
  methods: [{ method: 'joint-ml', calibrate: false }],
  echoModel: 'bandlimited',
  detector: { pfa: 1e-8 },
}
const quick = { ...scene, methods: ['dft'] }
const BIN_HZ = RATE / FRAME
const [direct, mover] = [{ snrDb: 35 }, { delay: 5, hertz: 4.3 * BIN_HZ, snrDb: 5 }]
const every = (count, first, period = FRAME) => range(count).map((frame) => first + frame * period)
const cut = (samples, first, count) => samples.subarray(2 * first, 2 * (first + count))

/** `valueOf` gives a cell, and is handed a way to draw one of some levels. */
function gridOf(seed, valueOf: (row, symbol, draw: (levels) => number) => number[]) {
  const random = new RandomStream(seed)
  const draw = (levels) => 2 * Math.floor(levels * random.uniform()) + 1 - levels
  const cells = range(N * M).map((cell) =>
    Math.abs((cell % N) - 63.5) < 52 ? valueOf(cell % N, Math.floor(cell / N), draw) : [0, 0],
  )
  return Float64Array.from(cells.flat())
}

/** Scattered, continual and signalling carriers among square QAM, as DVB-T has. */
const television = (seed, levels, boost = 4 / 3) =>
  gridOf(seed, (row, symbol, draw) => {
    const isPilot = row % 12 === 3 * (symbol % 4) || [12, 54, 87].includes(row)
    if (isPilot) return [boost * Math.sign(Math.sin(row * row)), 0]
    if ([34, 101].includes(row)) return [draw(2), 0]
    return [draw(levels), draw(levels)].map((level) => level / Math.sqrt((2 * (levels ** 2 - 1)) / 3))
  })

/** Each symbol is an odd eighth of a circle from the last, as in DAB. */
const differential = (seed) =>
  gridOf(seed, (row, symbol, draw) => {
    const angle = (Math.PI / 4) * (draw(4) + symbol)
    return row === N / 2 ? [0, 0] : [Math.cos(angle), Math.sin(angle)]
  })

/** In dB: what is left of some samples when the best multiple of others is taken off. */
function misfitDb(a: Float64Array, b: Float64Array) {
  let [re, im, powerA, powerB] = [0, 0, 0, 0]
  for (let index = 0; index < a.length; index += 2) {
    re += a[index] * b[index] + a[index + 1] * b[index + 1]
    im += a[index] * b[index + 1] - a[index + 1] * b[index]
    powerA += a[index] ** 2 + a[index + 1] ** 2
    powerB += b[index] ** 2 + b[index + 1] ** 2
  }
  return 10 * Math.log10(Math.max(1e-15, 1 - (re * re + im * im) / (powerA * powerB)))
}

function expectPaths(analysis, paths: Path[] = [direct, mover]) {
  for (const frame of analysis.results.keys()) {
    expectTargets(detectionsOf(analysis, frame), paths.map(targetOf), 6)
    expect(detectionsOf(analysis, frame)).toHaveLength(paths.length)
  }
  expect(analysis.warnings).toEqual([])
}

describe('a reference that is modulated again', () => {
  const { waveform } = parseScenario(scene)
  const echo = (snrDb) => ({ delay: 4, snrDb, phase: 1 })

  test.each([
    ['QPSK', qpsk(1), [{ snrDb: 16 }], 0],
    ['QPSK', differential(2), [{ snrDb: 22 }, echo(15)], 4000],
    ['QPSK', television(3, 2), [{ snrDb: 20 }, echo(10)], 0],
    ['16-QAM', television(4, 4), [{ snrDb: 26 }, echo(16)], -7000],
    ['16-QAM', television(10, 4, 1.6), [{ snrDb: 26 }], 0],
    ['64-QAM', television(5, 8), [{ snrDb: 32 }, echo(22)], 0],
    ['256-QAM', television(6, 16), [{ snrDb: 38 }], 0],
  ])('as %s is its strongest path, far under its noise', (constellation, grid, paths, offsetHz) => {
    const remade = remodulate(waveform, receive([grid], paths, { tail: 0, offsetHz }))!
    const alone = receive([grid], [paths[0]], { tail: 0, offsetHz, noise: 0 })
    expect(remade.constellation).toBe(constellation)
    expect(misfitDb(remade.samples, alone)).toBeLessThan(-paths[0].snrDb - 12)
    expect(Math.abs(10 * Math.log10(remade.noiseShare) + paths[0].snrDb)).toBeLessThan(1.5)
  })

  test.each([
    ['too noisy', receive([television(7, 8)], [{ snrDb: 14 }], { tail: 0 })],
    ['noise', receive([], [], { tail: 0 })],
    ['silent', new Float64Array(2 * FRAME)],
  ])('is not made of one that is %s', (_, samples) => {
    expect(remodulate(waveform, samples)).toBeUndefined()
  })
})

describe('two dongles', () => {
  const grids = range(5).map((seed) => qpsk(20 + seed))
  const starts = every(5, -1000)
  const clean = receive(grids, [{ snrDb: 70 }], { starts, seed: 2 })
  const air = receive(grids, [direct, mover], { starts })
  const analyse = (rx, reference, settings = {}, scenario: object = scene) =>
    analyseFiles(saveSamples(at('rx.npy'), rx), saveSamples(at('ref.npy'), reference), scenario, settings)

  test.each([4, -3, 700, -700, -5000])('that begin %d samples apart give true ranges', async (lag) => {
    const [rx, reference] = [cut(air, Math.max(0, -lag), 12000), cut(clean, Math.max(0, lag), 12900)]
    const analysis = await analyse(rx, reference, { frames: 'all' })
    expectPaths(analysis)
    expect(analysis.diagnostics.find(({ code }) => code === 'reference-lag')?.values).toEqual({
      samples: lag,
    })
  })

  test('whose tuners are far apart are brought into step, though the reference lags', async () => {
    const rx = receive(grids, [direct, mover], { starts, offsetHz: 6000 })
    expectPaths(await analyse(cut(rx, 5000, 12000), cut(clean, 0, 12000)))
  })

  test('whose tuners are a thirtieth of a bin apart leave nothing of the direct path', async () => {
    const rx = receive(grids, [direct, mover], { starts, offsetHz: BIN_HZ / 30 })
    const analysis = await analyse(rx, clean, {}, { ...quick, detector: { pfa: 1e-8, clutter: 'static' } })
    expectPaths(analysis, [mover])
    expect(analysis.frames[0].lock!.carrierOffsetHz).toBeCloseTo(BIN_HZ / 30, 0)
  })

  test.each([{ sampleRateHz: 1.25 * RATE }, {}])('share their rate, under %j', async (settings) => {
    const paths = [{ snrDb: 15 }, mover]
    const [rx, reference] = [paths, [{ snrDb: 70 }]].map((heard, seed) =>
      receive(grids, heard, { starts: every(3, -1000), rate: 1.25, seed }),
    )
    expectPaths(await analyse(rx, reference, settings, quick), paths)
  })

  test("find the silence between a broadcast's frames", async () => {
    const gapped = every(4, -1000, FRAME + 150)
    const [rx, reference] = [[direct, mover], [{ snrDb: 70 }]].map((heard, seed) =>
      receive(grids, heard, { starts: gapped, seed }),
    )
    const analysis = await analyse(rx, reference, { frames: 'all' })
    expect(analysis.frames.map(({ startSample }) => startSample)).toEqual(gapped.slice(1))
    expectPaths(analysis)
  })

  test.each([[[{ snrDb: 18 }]], [[{ snrDb: 70 }, { delay: 3, snrDb: 60 }]]])(
    'with the reference %j give the true paths, unless deciding it is forbidden',
    async (heard) => {
      const reference = receive(grids, heard, { starts, seed: 2 })
      const analysis = await analyse(air, reference, { frames: 2 })
      expectPaths(analysis)
      expect(detectionsOf(analysis)[0].snrDb).toBeCloseTo(direct.snrDb, 0)
      expect(codesOf(analysis)).toContain('remodulated')
      const forbidden = await analyse(air, reference, { remodulate: false })
      expect(forbidden.warnings.join()).toContain('its flaws are on every echo')
    },
  )

  test('leave a clean reference as it is, and say when one that is to be decided cannot be', async () => {
    expect(codesOf(await analyse(air, clean, {}, quick))).not.toContain('remodulated')
    const dense = [television(8, 8)]
    const [rx, reference] = [1, 2].map((seed) => receive(dense, [{ snrDb: 14 }], { starts, seed }))
    expect((await analyse(rx, reference, {}, quick)).warnings).toEqual([])
    const forced = await analyse(rx, reference, { remodulate: true }, quick)
    expect(JSON.stringify(forced)).toContain('not-remodulated')
  })

  test.each([0, 1, 3])('may be channel %d of a file whose others are an array', async (channel) => {
    const records = range(3).map((antenna) =>
      receive(grids, [{ ...mover, phase: (antenna * Math.PI) / 2 }], {
        starts: every(2, -1000),
        seed: antenna,
      }),
    )
    records.splice(channel, 0, cut(clean, 0, records[0].length / 2))
    const file = saveArray(at('all.npy'), concatenated(...records), [4, records[0].length / 2])
    const analysis = await analyseFiles(file, file, { ...quick, array: { antennas: 3 } }, { tx: { channel } })
    expectPaths(analysis, [mover])
    expect(Math.abs(detectionsOf(analysis)[0].azimuthDeg - 30)).toBeLessThan(2)
  })
})

test.each(['dft', 'sic-dft', 'fdcc'])(
  "scattered pilots' false peaks are no targets for %s",
  async (method) => {
    const grid = television(9, 2)
    const paths = [{ snrDb: 30 }, { ...mover, snrDb: 15 }]
    const rx = saveSamples(at('pilots.npy'), receive([grid], paths))
    expectPaths(
      await analyseFiles(rx, saveGrid(at('sent.npy'), grid, N), { ...scene, methods: [method] }),
      paths,
    )
  },
)

describe('under a lock, a network', () => {
  const grid = qpsk(30)
  const analyse = (samples) =>
    analyseFiles(saveSamples(at('rx.npy'), samples), saveGrid(at('tx.npy'), grid, N), scene, {
      lock: true,
      frames: 'all',
    })

  test('keeps a weak transmitter that comes nearly a guard early', async () => {
    const paths = [direct, { delay: -8, snrDb: 10 }, mover]
    expectPaths(await analyse(receive([grid], paths, { starts: [500] })), paths)
  })

  test.each([20, -100])('keeps its zero on a transmitter that fades to %d dB', async (fadedDb) => {
    const starts = every(4, 500)
    const samples = receive([grid], [{ delay: 7, snrDb: 27 }], { starts })
    starts.forEach((start, frame) =>
      receive([grid], [{ snrDb: frame % 3 ? fadedDb : 30 }], { starts: [start], noise: 0 }).forEach(
        (value, index) => (samples[index] += value),
      ),
    )
    const { frames } = await analyse(samples)
    expect(frames.map(({ startSample }) => Math.round(startSample!))).toEqual(starts)
  })
})
