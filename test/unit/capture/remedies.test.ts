/** What FarEcho decides about recordings that it did not make, with nothing stated but the waveform. */
import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { upload, withScratch } from '../../../src/core/kernels/heap'
import { demodulate } from '../../../src/core/waveform/ofdm'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { withRecording } from '../../../src/formats/recording'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from '../../support/captures'
import {
  concatenated,
  FRAME,
  masked,
  N,
  qpsk,
  RATE,
  receive,
  saveArray,
  saveSigmf,
  targetOf,
  transmit,
  WAVEFORM,
  without,
} from '../../support/link'
import { noiseVector, range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'
import { codesOf } from '../../support/words'

const at = scratchFolder()
const grid = qpsk(1)
const tx = saveGrid(at('tx.npy'), grid, N)
const scene = { waveform: WAVEFORM, methods: ['dft'], detector: { pfa: 1e-8 } }
const paths = [{ snrDb: 25 }, { delay: 5.3, hertz: 4500, snrDb: 8 }]
const analyse = (samples, settings = {}, sent = tx) =>
  analyseFiles(saveSamples(at('rx.npy'), samples), sent, scene, settings)
const startsOf = ({ frames }) => frames.map(({ startSample }) => Math.round(startSample) + 0)
const exchanged = (samples) => samples.map((_, index) => samples[index ^ 1])
const every = (count, first, period = FRAME) => range(count).map((frame) => first + frame * period)

/** Every frame has the paths, nothing is warned of, and just these remedies were applied. */
function expectRight(analysis, ...remedies: string[]) {
  for (const frame of analysis.results.keys())
    expectTargets(detectionsOf(analysis, frame), paths.map(targetOf), 6)
  expect(analysis.warnings).toEqual([])
  const applied = analysis.diagnostics.filter(
    ({ code, values }) => values?.isApplied || code === 'frames-slip',
  )
  expect(codesOf({ diagnostics: applied }).sort()).toEqual(remedies.sort())
}

test('a recording that needs no remedy gets none', async () => {
  for (const first of [0, 700])
    expectRight(await analyse(receive([grid], paths, { starts: every(4, first) }), { frames: 'all' }))
})

test.each([
  [0, 1500],
  [40, 1500],
  [110, 1500],
  [900, 1500],
  [40, 15],
])(
  'buffers that begin anywhere are each searched, though the first two are %i and %i samples off',
  async (first, second) => {
    const starts = [first, second, 700]
    const rows = starts.map((start, seed) =>
      receive([grid], paths, { starts: [start], tail: 2000 - start, seed: seed + 1 }),
    )
    const file = saveArray(at('buffers.npy'), concatenated(...rows), [rows.length, rows[0].length / 2])
    const analysis = await analyseFiles(file, tx, scene, { frames: 'all' })
    expect(startsOf(analysis)).toEqual(starts)
    expectRight(analysis)
  },
)

describe('two radios are locked', () => {
  test.each([400, -7000, 31e3, 140e3])('with the carrier %d Hz off', async (offsetHz) => {
    const analysis = await analyse(receive([grid], paths, { starts: [600.3], offsetHz, ppm: 2 }))
    expectRight(analysis, 'carrier-offset')
    expect(Math.abs(analysis.frames[0].lock!.carrierOffsetHz - offsetHz)).toBeLessThan(10)
  })

  test('where only their clocks differ', async () => {
    const analysis = await analyse(receive([grid], paths, { starts: every(12, 300), ppm: 60 }), {
      frames: 'all',
    })
    expectRight(analysis, 'carrier-offset')
  })

  test('by a band beside DC, whose offset does not depend on the clock that is taken', async () => {
    const high = masked(grid, (row, symbol) => row >= 100 && symbol % 14 < 3)
    const samples = receive([high], [{ snrDb: 25 }], { starts: [600], offsetHz: 3000 })
    const { frames } = await analyse(samples, {}, saveGrid(at('high.npy'), high, N))
    expect(Math.abs(frames[0].lock!.carrierOffsetHz - 3000)).toBeLessThan(5)
  })

  test('but not one radio whose strongest path is a target, behind leakage or at a known start', async () => {
    const target = { delay: 6, hertz: 4500, snrDb: 30 }
    for (const [all, first] of [
      [[target], 0],
      [[target, { snrDb: 15 }], 600],
    ] as const) {
      const analysis = await analyse(receive([grid], [...all], { starts: [first] }))
      expect(analysis.frames).toMatchObject([{ startSample: first, lock: undefined }])
      expectTargets(detectionsOf(analysis), [targetOf(target)], 4)
    }
  })
})

test('I and Q are exchanged again, also between two radios', async () => {
  expectRight(await analyse(exchanged(receive([grid], paths, { starts: [900] }))), 'iq-exchanged')
  const offset = receive([grid], paths, { starts: [900], offsetHz: 80e3 })
  expectRight(await analyse(exchanged(offset)), 'iq-exchanged', 'carrier-offset')
})

describe('a grid', () => {
  const { waveform } = parseScenario(scene)
  const demodulated = (samples, windowAdvance = 0) =>
    saveGrid(
      at('grid.npy'),
      withScratch(() => demodulate({ ...waveform, windowAdvance }, upload(samples)).slice()),
      N,
    )
  const stated = { ...scene, waveform: { ...WAVEFORM, phaseCompensation: 'none' } }

  test('that was demodulated from exchanged samples is mirrored back', async () => {
    expectRight(
      await analyseFiles(demodulated(exchanged(receive([grid], paths))), tx, stated),
      'iq-exchanged',
    )
  })

  test('shows an early window by a late echo, under stronger leakage', async () => {
    const samples = receive([grid], [{ snrDb: 40 }, { delay: 30.4, hertz: 4500, snrDb: 25 }])
    for (const advance of [0, 6]) {
      const { diagnostics } = await analyseFiles(demodulated(samples, advance), tx, stated)
      expect(diagnostics.find(({ code }) => code === 'early-window')?.values.windowAdvance ?? 0).toBe(advance)
    }
  })
})

test('a full band is taken as centred by a weak echo, where the strongest lies on a sample', async () => {
  const full = qpsk(2, () => true)
  const sent = saveSamples(at('sent.npy'), transmit(full))
  const samples = saveSamples(
    at('rx.npy'),
    receive([full], [{ snrDb: 35 }, { delay: 5.3, hertz: 4500, snrDb: 8 }]),
  )
  const waveform = { ...WAVEFORM, centred: undefined, edgeSubcarriers: 0 }
  expectRight(await analyseFiles(samples, sent, { ...scene, waveform }), 'centred')
})

test('another sample rate is found from the prefixes', async () => {
  expectRight(await analyse(receive([grid], paths, { starts: every(2, 600), rate: 5 / 3.84 })), 'sample-rate')
})

describe('later frames are found', () => {
  test.each([
    [40, 0],
    [2000, 0],
    [3 * FRAME + 17, 0],
    [700, 9000],
  ])('after gaps of %d samples, with the carrier %d Hz off', async (gap, offsetHz) => {
    const starts = every(5, 0, FRAME + gap)
    const analysis = await analyse(receive([grid], paths, { starts, offsetHz }), { frames: 'all' })
    expect(startsOf(analysis)).toEqual(starts)
    expectRight(analysis, 'frame-period', ...(offsetHz ? ['carrier-offset'] : []))
  })

  test('in bursts, of which all are taken', async () => {
    const starts = [300, 5000, 9100, 16_000, 20_500]
    const samples = receive([grid], paths, { starts })
    const analysis = await analyse(samples)
    expect(startsOf(analysis)).toEqual(starts)
    expectRight(analysis, 'bursts')
    expect(startsOf(await analyse(samples, { bursts: false }))).toEqual([300])
  })

  test.each([
    [[[3, 5]]],
    [[[1, 900]]],
    [
      [
        [2, 1536],
        [6, 30],
      ],
    ],
  ])(
    'after losses between them, which are %j as a frame and its samples, and keep their times',
    async (losses) => {
      const period = FRAME + 2000
      const starts = every(9, 300, period)
      const stream = losses.reduceRight(
        (samples, [frame, lost]) => without(samples, starts[frame] - 1700, lost),
        receive([grid], paths, { starts }),
      )
      const analysis = await analyse(stream, { frames: 'all' })
      expect(analysis.frames.map(({ timeS }) => Math.round(timeS * RATE))).toEqual(starts)
      expectRight(analysis, 'frame-period', 'frames-slip')
      const alone = await analyse(stream, { firstFrame: 7, frames: 1 })
      expect(alone.frames).toEqual([analysis.frames[7]])
    },
  )

  test.each([
    [1500, 400],
    [1500, 110],
    [70, 4],
    [FRAME - 80, 4],
  ])('after a loss at its sample %d of %d within one, which is skipped', async (place, lost) => {
    const analysis = await analyse(
      without(receive([grid], paths, { starts: every(6, 0) }), 2 * FRAME + place, lost),
      { frames: 'all' },
    )
    expect(analysis.frames.map(({ index }) => index)).toEqual([0, 1, 3, 4, 5])
    expect(startsOf(analysis).slice(2)).toEqual(every(3, 3 * FRAME - lost))
  })

  test.each([9, 3])("after an overflow that only SigMF's times mark, to %d decimals", async (decimals) => {
    const [cut, lost] = [FRAME + 100, 9 * FRAME + 1536]
    const mark = (start, index) => ({
      'core:sample_start': start,
      'core:datetime': `2026-01-01T00:00:0${(index / RATE).toFixed(decimals)}Z`,
    })
    const stream = without(receive([grid], paths, { starts: every(13, 0) }), cut, lost)
    const analysis = await analyseFiles(
      saveSigmf(at('timed'), stream, [mark(0, 0), mark(cut, cut + lost)]),
      tx,
      scene,
      { frames: 'all' },
    )
    expect(startsOf(analysis)).toEqual([0, ...every(2, 2 * FRAME - 1536)])
    expect(analysis.frames[1].index).toBe(decimals === 9 ? 11 : 2)
    expectRight(analysis)
  })
})

describe('an array', () => {
  const seen = [
    { snrDb: 25, step: 0.5 },
    { delay: 5.3, hertz: 4500, snrDb: 12, step: -1.7 },
    { delay: 8, hertz: -6000, snrDb: 8, step: 2.2 },
  ]
  const recorded = (late: number[], first = 0, all = seen, order = range(late.length), seed = 0) => {
    const records = late.map((skew, antenna) =>
      receive(
        [grid],
        all.map(({ step, delay = 0, ...path }) => ({
          ...path,
          delay: delay + skew,
          phase: step * order[antenna] - (2 * Math.PI * (path.hertz ?? 0) * skew) / RATE,
        })),
        { seed: 10 * seed + antenna + 1, starts: [first] },
      ),
    )
    return saveArray(at('array.npy'), concatenated(...records), [late.length, records[0].length / 2])
  }
  const read = (file, settings = {}) => analyseFiles(file, tx, { ...scene, array: { antennas: 4 } }, settings)
  const expectAzimuths = (analysis) =>
    expect(detectionsOf(analysis).map(({ azimuthDeg }) => azimuthDeg)).toEqual(
      seen.map(({ step }) => expect.closeTo((Math.asin(step / Math.PI) * 180) / Math.PI, 0)),
    )

  test.each([
    [[0, 0, 3, 0], 0],
    [[0, 0.6, 0, -2], 500],
    [[25, 0, 0, 0], 500],
  ])('with channels %j samples late is brought into step', async (late, first) => {
    const analysis = await read(recorded(late, first))
    expectRight(analysis, 'skew')
    expectAzimuths(analysis)
  })

  test('has its skews measured as finely as a tapered fit of the strongest path allows', async () => {
    const errors = []
    for (const seed of range(12)) {
      const { diagnostics } = await read(recorded([0, 0.3, 0, -0.6], 0, seen.slice(0, 1), undefined, seed))
      const { skews } = diagnostics.find(({ code }) => code === 'skew').values
      errors.push(skews[1] - 0.3, skews[3] + 0.6)
    }
    // The bound on the difference of two delays at 25 dB, and what Hann tapers over the band and the frame add to it.
    const rows = N - 2 * WAVEFORM.edgeSubcarriers
    const bound = (2 * 6 * (N / rows) ** 2) / (2 * Math.PI) ** 2 / (10 ** 2.5 * rows * WAVEFORM.symbols)
    const expected = Math.sqrt(2.34 * 1.5 * bound)
    expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(1.7 * expected)
  })

  test.each([[[2, 3, 0, 1]], [[0, 2, 1, 3]], [[3, 2, 1, 0]], [[1, 2, 3, 4, 5, 0]]])(
    'whose channels hold the antennas %j is put in order by a reflector',
    async (held) => {
      const array = { antennas: held.length, reflectorRangeM: 0, reflectorAzimuthDeg: 9.158 }
      const analysis = await analyseFiles(
        recorded(
          held.map(() => 0),
          0,
          seen,
          held,
        ),
        tx,
        { ...scene, array },
      )
      expectRight(analysis, 'antenna-order')
      expectAzimuths(analysis)
    },
  )

  test('with no reflector is put in order too, and warned of its mirror image', async () => {
    const analysis = await read(recorded([0, 0, 0, 0], 0, seen, [0, 2, 1, 3]))
    expectAzimuths(analysis)
    expect(analysis.warnings).toEqual([expect.stringMatching(/mirror.* Use --antenna-order 3,1,2,0\.$/)])
  })

  test('is not skewed to suit two paths that share a cell', async () => {
    const close = [
      { snrDb: 25, step: 0.5 },
      { delay: 0.6, snrDb: 23, step: -1.2 },
    ]
    expect(codesOf(await read(recorded([0, 0, 0, 0], 0, close)))).not.toContain('skew')
  })

  test('refuses skews and orders that are not of its channels', async () => {
    const file = recorded([0, 0, 0, 0])
    await expect(read(file, { skews: '0,x' })).rejects.toThrow(/a number of samples/)
    await expect(read(file, { antennaOrder: '0,1,1,2' })).rejects.toThrow(/each of its 4 channels once/)
  })
})

describe("a raw file's type", () => {
  const values = noiseVector(4000, 3)
  const likelier = (name, bytes) => {
    writeFileSync(at(name), bytes)
    return withRecording(at(name), {}, ({ diagnostics }) => diagnostics[0]?.values.type)
  }
  const bytesOf = (array) => Buffer.from(array.slice().buffer)

  test.each([
    ['cu8', 'ci8', bytesOf(Int8Array.from(values, (value) => 30 * value))],
    ['ci8', 'cu8', bytesOf(Uint8Array.from(values, (value) => 128 + 30 * value))],
    ['ci16', 'ci16_be', bytesOf(Int16Array.from(values, (value) => 6000 * value)).swap16()],
    ['cf32', 'cf32_be', bytesOf(Float32Array.from(values)).swap32()],
  ])('is doubted where %s holds %s, and not under its true name', async (name, type, bytes) => {
    expect(await likelier(`wrong.${name}`, bytes)).toBe(type)
    expect(await likelier(`right.${type}`, bytes)).toBeUndefined()
  })

  test('is not doubted for eight bits that are kept in the high byte of sixteen', async () => {
    expect(
      await likelier('high.ci16', bytesOf(Int16Array.from(values, (value) => 256 * Math.round(30 * value)))),
    ).toBeUndefined()
  })
})
