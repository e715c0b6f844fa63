/** Finding, following and checking frames, on recordings that FarEcho did not make. */
import { describe, expect, test } from 'vitest'
import { selectedFrames } from '../../../src/core/capture/open'
import { withCapture } from '../../../src/formats/capture/open-capture'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from '../../support/captures'
import {
  concatenated,
  FRAME,
  interleaved,
  masked,
  N,
  qpsk,
  RATE,
  receive,
  saveArray,
  saveSigmf,
  STARTS,
  targetOf,
  transmit,
  WAVEFORM,
  without,
} from '../../support/link'
import { noiseVector, range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'

const at = scratchFolder()
const grid = qpsk(1)
const tx = saveGrid(at('tx.npy'), grid, N)
const scene = {
  waveform: WAVEFORM,
  methods: [{ method: 'joint-ml', calibrate: false }],
  echoModel: 'bandlimited',
  detector: { pfa: 1e-8 },
}
const quick = { ...scene, methods: ['dft'] }
const [direct, mover] = [{ snrDb: 25 }, { delay: 5.3, hertz: 2500, snrDb: 5 }]
const paths = [direct, mover]
const every = (count, first) => range(count).map((frame) => first + frame * FRAME)
const analyse = (samples, settings = {}, sent = tx, scenario: object = scene) =>
  analyseFiles(saveSamples(at('rx.npy'), samples), sent, scenario, settings)
const startsOf = ({ frames }) => frames.map(({ startSample }) => startSample)

function expectPaths(analysis, expected: object[] = paths, tolerance = 4) {
  for (const frame of analysis.results.keys()) {
    expectTargets(detectionsOf(analysis, frame), expected.map(targetOf), tolerance)
    expect(detectionsOf(analysis, frame)).toHaveLength(expected.length)
  }
}

describe('with no start given', () => {
  test.each([40, 110, 133])('a lone target %d samples away keeps its range', async (delay) => {
    const analysis = await analyse(receive([grid], [{ delay, hertz: 900, snrDb: -3 }]))
    expect(startsOf(analysis)).toEqual([0])
  })

  test('a later frame is searched for, and that is said', async () => {
    const analysis = await analyse(receive([grid], paths, { starts: [2777] }))
    expectPaths(analysis)
    expect(analysis.decisions).toContainEqual(
      expect.stringMatching(/not at sample 0: it is found at sample 2777/),
    )
    expect(analysis.warnings).toEqual([])
  })

  test('a file that begins just inside one frame gives the next', async () => {
    const looped = receive([grid], paths, { starts: every(2, -30) })
    expect(startsOf(await analyse(looped))).toEqual([FRAME - 30])
    expect((await analyse(looped.subarray(0, 2 * FRAME))).warnings).toContainEqual(
      expect.stringMatching(/30 samples before the file begins/),
    )
  })

  test('a frame that only shares the preamble is passed over', async () => {
    const other = qpsk(2)
    other.set(grid.subarray(0, 2 * N * 4))
    expect(startsOf(await analyse(receive([other, grid], paths, { starts: every(2, 0) })))).toEqual([FRAME])
  })

  test('a symbol sent over and over is not taken to begin in the noise before it', async () => {
    const same = grid.map((_, index) => grid[index % (2 * N)])
    const sent = saveGrid(at('same.npy'), same, N)
    const analysis = await analyse(receive([same], [direct], { starts: [700] }), {}, sent, quick)
    expect(startsOf(analysis)).toEqual([700])
  })

  test('silence before the frame in both files leaves ranges true', async () => {
    const sent = saveSamples(at('padded.npy'), transmit(grid, { starts: [500] }))
    const analysis = await analyse(receive([grid], [mover], { starts: [500] }), {}, sent, quick)
    expectPaths(analysis, [mover], 10)
    expect(analysis.warnings).toEqual([])
  })

  test("a receiver's DC, 20 dB above the signal, does not hide the frame", async () => {
    const samples = receive([grid], [{ snrDb: 10 }], { starts: [900] })
    const raised = samples.map((value, index) => value + (index % 2 ? 0 : 30))
    expect(startsOf(await analyse(raised, {}, tx, quick))).toEqual([900])
  })

  test('but a start of 0 means sample 0, and the warning offers the search', async () => {
    const analysis = await analyse(receive([grid], paths, { starts: [2777] }), { start: 0 })
    expect(startsOf(analysis)).toEqual([0])
    expect(analysis.warnings).toEqual([
      expect.stringMatching(/matches TX from sample 2777.* Use --start auto\.$/),
    ])
  })
})

describe('a lock', () => {
  test.each([
    [45, -157.5e3],
    [-20, 70e3],
    [0, 14.9e3],
    [-40, 0],
  ])('finds a clock %d ppm fast and a carrier %d Hz off', async (ppm, offsetHz) => {
    const samples = receive([grid], paths, { starts: every(3, 300.6), ppm, offsetHz })
    const analysis = await analyse(samples, { lock: true, frames: 'all' })
    expect(analysis.frames).toHaveLength(3)
    analysis.results.forEach(({ lock }, frame) => {
      expect(Math.abs(lock!.carrierOffsetHz - offsetHz / (1 + ppm * 1e-6))).toBeLessThan(3)
      expect(Math.abs(lock!.clockPpm - ppm)).toBeLessThan(frame === 0 ? 5 : 1)
      expect(startsOf(analysis)[frame]).toBeCloseTo((300.6 + frame * FRAME) * (1 + ppm * 1e-6), 1)
    })
    expectPaths(analysis)
    expect(analysis.warnings).toEqual([])
  })

  test('takes the right alias of pilots in one symbol of each slot, among unknown data', async () => {
    const pilots = saveGrid(
      at('pilots.npy'),
      masked(grid, (row, symbol) => symbol % 7 === 2 && row % 2 === 0),
      N,
    )
    const analysis = await analyse(
      receive([grid], [direct], { starts: [500], offsetHz: 41e3 }),
      { lock: true },
      pilots,
    )
    expect(Math.abs(analysis.results[0].lock!.carrierOffsetHz - 41e3)).toBeLessThan(20)
    expect(analysis.decisions).toContainEqual(expect.stringMatching(/unknown symbols were sent/))
  })

  test("is not misled by NR's symbol phase, or by another sample rate", async () => {
    const samples = receive([grid], paths, { starts: [200.3], offsetHz: -52e3, nrPhase: true, rate: 1.5 })
    const analysis = await analyse(samples, { lock: true, sampleRateHz: 1.5 * RATE })
    expect(analysis.waveform.phaseCompensation).toBe('nr')
    expect(Math.abs(analysis.results[0].lock!.carrierOffsetHz + 52e3)).toBeLessThan(3)
    expectPaths(analysis)
  })

  test.each([-3.5, -12])('leaves a path %d samples from the strongest at a negative range', async (delay) => {
    const both = [direct, { delay, snrDb: 15 }]
    expectPaths(await analyse(receive([grid], both, { starts: [400] }), { lock: true }), both)
  })

  test('says so when the direct path fades and it follows another', async () => {
    const wall = { delay: 6, snrDb: 12 }
    const [before, after] = [25, -1].map((snrDb) =>
      receive([grid], [{ snrDb }, wall], { starts: every(4, 100) }),
    )
    const fade = 2 * (100 + 2 * FRAME)
    const samples = before.map((value, index) => (index < fade ? value : after[index]))
    const { warnings } = await analyse(samples, { lock: true, frames: 'all' }, tx, quick)
    expect(warnings).toEqual([
      expect.stringMatching(/^frame 2: .*6 samples late.*another path is now the strongest/),
    ])
  })

  test('finds the frames again after an overflow, and reads each the same in any order', async () => {
    const samples = without(
      receive([grid], [direct], { starts: every(20, 100), ppm: 30, offsetHz: -105e3 }),
      5 * FRAME + 1500,
      700,
    )
    const reads = { rx: saveSamples(at('long.npy'), samples), tx }
    const settings = captureSettingsSchema.parse({ lock: true, frames: 'all' })
    const framesAt = (wanted) =>
      withCapture(reads, parseScenario(scene).waveform, settings, (opened) => [
        ...selectedFrames(opened, wanted),
      ])
    const all = await framesAt(() => true)
    expect(all.filter(({ damage }) => damage).map(({ index }) => index)).toEqual([5])
    expect(all[18].startSample).toBeCloseTo((100 + 18 * FRAME) * (1 + 30e-6) - 700, 1)
    expect(await framesAt((position) => position === 18)).toEqual([all[18]])
  })
})

test('bursts are found at uneven gaps, each with its own offset and strength, and not in other packets', async () => {
  const other = qpsk(2)
  other.set(grid.subarray(0, 2 * N * 6))
  const sent = [
    [grid, 300.2, 30, -40e3],
    [other, 90, 30, 0],
    [grid, 0, 3, 95e3],
    [grid, 5200.5, 15, 10e3],
  ] as const
  const pieces = sent.map(([cells, gap, snrDb, offsetHz], seed) =>
    receive([cells], [{ snrDb }], { starts: [gap], offsetHz, seed, tail: 0 }),
  )
  const offsets = pieces.map((_, index) => concatenated(...pieces.slice(0, index)).length / 2)
  const { frames } = await analyse(concatenated(...pieces), { bursts: true, lock: true })
  expect(frames).toHaveLength(3)
  ;[0, 2, 3].forEach((burst, index) => {
    expect(Math.abs(frames[index].startSample! - offsets[burst] - sent[burst][1])).toBeLessThan(0.15)
    expect(Math.abs(frames[index].lock!.carrierOffsetHz - sent[burst][3])).toBeLessThan(40)
    expect(frames[index].timeS).toBeCloseTo(frames[index].startSample! / RATE, 9)
  })
})

describe('a reference channel', () => {
  const grids = range(4).map((seed) => qpsk(10 + seed))
  test.each([777, -1300])(
    'whose frames begin at sample %d gives true ranges, with new data in each',
    async (first) => {
      const starts = every(4, first)
      const echoes = [
        { delay: 7, hertz: -1500, snrDb: 15 },
        { delay: 3, hertz: 4000, snrDb: 8 },
      ]
      const both = interleaved(
        receive(grids, [{ snrDb: 45 }], { starts, seed: 5 }),
        receive(grids, echoes, { starts }),
      )
      const file = saveSigmf(at('both'), both, [], 2)
      const analysis = await analyseFiles(file, file, scene, {
        rx: { channel: 1 },
        tx: { channel: 0 },
        frames: 3,
      })
      // Without a beginning, any long prefix will do.
      expect(startsOf(analysis)).toEqual(every(3, first > 0 ? first : first + STARTS[14]))
      expectPaths(analysis, echoes)
      const later = { rx: { channel: 1 }, tx: { channel: 0 }, start: first + 2 * FRAME }
      expectPaths(await analyseFiles(file, file, scene, later), echoes)
    },
  )
})

test("a reference channel's carrier offset is not taken for wrong prefixes", async () => {
  const both = [45, 20].map((snrDb, seed) =>
    receive([grid], [{ snrDb }], { starts: [777], offsetHz: 9e3, seed }),
  )
  const file = saveSigmf(at('offset'), interleaved(...both), [], 2)
  expect(
    (await analyseFiles(file, file, quick, { rx: { channel: 1 }, tx: { channel: 0 } })).warnings,
  ).toEqual([])
})

describe('damage', () => {
  const stream = receive([grid], paths, { starts: every(4, 100) })

  test.each([{}, { lock: true }])(
    'that SigMF declares costs only the frame with the hole, under %j',
    async (settings) => {
      const cut = FRAME + 900
      const captures = [0, cut].map((start) => ({
        'core:sample_start': start,
        'core:global_index': start && cut + 411,
      }))
      const file = saveSigmf(at('gap'), without(stream, cut, 411), captures)
      const analysis = await analyseFiles(file, tx, scene, { start: 'auto', frames: 'all', ...settings })
      expect(analysis.frames.map(({ index }) => index)).toEqual([0, 2, 3])
      expect(analysis.frames[2].timeS * RATE).toBeCloseTo(100 + 3 * FRAME, 1)
      expect(analysis.warnings).toEqual([])
      expect(analysis.decisions).toContainEqual(
        expect.stringContaining(`samples lost: 411 before sample ${cut}`),
      )
      expectPaths(analysis)
    },
  )

  test('of a length that is not declared is found out from the frames after it', async () => {
    const cut = FRAME + 900
    const captures = [
      { 'core:sample_start': 0, 'core:global_index': 9e6 },
      { 'core:sample_start': cut, 'core:global_index': 0 },
    ]
    const file = saveSigmf(at('reset'), without(stream, cut, 411), captures)
    const analysis = await analyseFiles(file, tx, scene, { start: 98, frames: 'all' })
    expect(startsOf(analysis)).toEqual([98, 98 + 2 * FRAME - 411, 98 + 3 * FRAME - 411])
  })

  test.each([1, 5, 50, 80, 1000])(
    'of %d samples that nothing declares is named with its place',
    async (lost) => {
      const failure = await analyse(without(stream, 1500, lost), { start: 100 }).catch((error) => error)
      expect(failure.message).toMatch(/samples lost/)
      expect(Math.abs(Number(/near sample (\d+)/.exec(failure.message)![1]) - 1500)).toBeLessThan(1.5 * N)
    },
  )

  test('of one sample is not taken for a drifting clock', async () => {
    const { warnings } = await analyse(without(stream, FRAME + 2000, 1), { lock: true, frames: 2 })
    expect(warnings).toEqual([expect.stringMatching(/^frame 1: .*samples lost .* 1 sample early/)])
  })

  test('is skipped among sound frames, or kept on request, and later frames are not passed as true', async () => {
    const short = without(stream, FRAME + 2000, 3)
    const analysis = await analyse(short, { start: 96, frames: 3, lock: false })
    expect(analysis.frames.map(({ index }) => index)).toEqual([0, 2])
    expect(analysis.warnings).toEqual([
      expect.stringMatching(/^frame 1: .*samples lost near .* 3 samples early/),
      expect.stringMatching(/^frame 2: .*3 samples early.* Use --lock\.$/),
    ])
    expect((await analyse(short, { start: 96, frames: 3, keepDamaged: true })).frames).toHaveLength(3)
  })

  test('between two frames is named once, though a lock follows it', async () => {
    const settings = { lock: true, frames: 'all' }
    const analysis = await analyse(without(stream, 100 + 2 * FRAME - 3, 3), settings, tx, quick)
    expect(analysis.frames).toHaveLength(4)
    expect(analysis.warnings).toEqual([expect.stringMatching(/^frame 2: .*3 samples early: samples lost/)])
  })

  test('in the first frame is not passed over in silence', async () => {
    const passed = expect.stringMatching(/a frame near sample (100|60) is passed over/)
    const settings = { lock: true, frames: 1 }
    expect((await analyse(without(stream, 2000, 40), settings, tx, quick)).decisions).toContainEqual(passed)
    expect((await analyse(stream.subarray(400), settings, tx, quick)).decisions.join()).not.toMatch(/passed/)
  })

  test('by zeros costs the frame, unlike the silent symbols of a recording with no noise', async () => {
    const filled = stream.slice().fill(0, 3000, 3100)
    await expect(analyse(filled, { start: 100 }, tx, quick)).rejects.toThrow(
      /lost at sample 1500: 50 in a row/,
    )
    const tdd = masked(grid, (_, symbol) => symbol % 14 > 1 && symbol % 14 < 10)
    const sent = saveGrid(at('tdd.npy'), tdd, N)
    const clean = receive([tdd], [{ delay: 30, snrDb: 0 }], { noise: 0 })
    expect((await analyse(clean, { start: 0 }, sent, quick)).frames).toHaveLength(1)
  })

  test('by NaN is harmless outside the frames, and costs a frame that holds it', async () => {
    const filled = stream
      .slice()
      .fill(NaN, 0, 190)
      .fill(Infinity, -250)
      .fill(NaN, 2 * (FRAME + 110), 2 * (FRAME + 120))
    for (const settings of [{ start: 'auto' }, { lock: true }]) {
      const analysis = await analyse(filled, { frames: 'all', ...settings })
      expect(analysis.frames.map(({ index }) => index)).toEqual([0, 2, 3])
      expect(analysis.warnings).toEqual([
        expect.stringContaining(`sample ${FRAME + 110} (counting from 0) is NaN`),
      ])
    }
  })
})

describe('when the files do not match what is stated, the cause is named:', () => {
  const said = (analysis) =>
    analysis.then(
      ({ warnings }) => warnings.join('\n'),
      ({ message }) => message,
    )
  const samples = receive([grid], paths, { starts: [600] })
  const withWaveform = (changes) => ({ ...scene, waveform: { ...WAVEFORM, ...changes } })

  test('I and Q exchanged', async () => {
    expect(
      await said(
        analyse(
          samples.map((_, index) => samples[index ^ 1]),
          { start: 'auto', swapIq: false },
        ),
      ),
    ).toMatch(/Use --swap-iq\.$/)
  })

  test('another sample rate', async () => {
    expect(
      await said(
        analyse(receive([grid], paths, { starts: every(2, 600), rate: 5 / 3.84 }), { sampleRateHz: RATE }),
      ),
    ).toMatch(/Use --sample-rate 5000000\.$/)
  })

  test('a rate that is only a little off', async () => {
    expect(await said(analyse(receive([grid], paths, { rate: 1.002 })))).toMatch(
      /sample rate were about 384[78]\d{3} Hz/,
    )
  })

  test("another radio's carrier", async () => {
    expect(
      await said(analyse(receive([grid], paths, { starts: [600], offsetHz: 90e3 }), { lock: false })),
    ).toMatch(/(90(\.00\d)?|89\.99\d) kHz off.* Use --lock\.$/)
  })

  test('a prefix of another length', async () => {
    expect(await said(analyse(samples, { start: 600 }, tx, withWaveform({ cpSamples: 8 })))).toMatch(
      /Set waveform.cpSamples to 9\.$/,
    )
  })

  test('a missing long prefix, in RX or in transmitted samples', async () => {
    const plain = withWaveform({ longCpExtraSamples: 0 })
    for (const sent of [tx, saveSamples(at('sent.npy'), transmit(grid))])
      expect(await said(analyse(samples, { start: 600 }, sent, plain))).toMatch(
        /Set waveform.longCpExtraSamples to 2\b/,
      )
    expect(await said(analyse(samples, { lock: true }, tx, plain))).toMatch(/longCpExtraSamples to 2\b/)
  })

  test("a rounded carrier under NR's phase, or that phase where there is none", async () => {
    const doubt = /needs waveform.carrierHz to be exactly the transmitter's/
    const turned = receive([grid], paths, { nrPhase: true })
    const stated = (changes) => ({
      ...withWaveform({ phaseCompensation: 'nr', ...changes }),
      methods: ['dft'],
    })
    expect(await said(analyse(turned, {}, tx, stated({})))).toBe('')
    expect(await said(analyse(turned, {}, tx, stated({ carrierHz: 3.5e9 + 8e3 })))).toMatch(doubt)
    expect(await said(analyse(receive([grid], paths), {}, tx, stated({ carrierHz: 3.6192e9 })))).toMatch(
      /Set waveform.phaseCompensation to none\.$/,
    )
  })

  test('gaps between the frames', async () => {
    const spaced = receive([grid], [direct], { starts: [0, FRAME + 700] })
    for (const lock of [false, true])
      expect(await said(analyse(spaced, { frames: 2, lock, framePeriod: FRAME }, tx, quick))).toContain(
        `Use --frame-period ${FRAME + 700}.`,
      )
  })

  test("an LTE uplink's shift", async () => {
    const shifted = transmit(grid)
    for (const symbol of range(STARTS.length - 1)) {
      for (let index = STARTS[symbol]; index < STARTS[symbol + 1]; index++) {
        const [angle, [re, im]] = [
          (Math.PI * (index - STARTS[symbol + 1] + N)) / N,
          shifted.subarray(2 * index),
        ]
        shifted.set(
          [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)],
          2 * index,
        )
      }
    }
    const lte = { waveform: { ...WAVEFORM, spacingHz: 15e3, phaseCompensation: 'none' }, methods: ['dft'] }
    const advice = /Set waveform.halfSubcarrierShift to true\.$/
    const taken = { warnings: [], waveform: { halfSubcarrierShift: true } }
    expect(await analyse(shifted, {}, tx, lte)).toMatchObject(taken)
    expect(await said(analyse(shifted, {}, saveSamples(at('sent.npy'), shifted), lte))).toMatch(advice)
    const padded = concatenated(new Float64Array(400), shifted, new Float64Array(400))
    expect(await analyse(padded, { lock: true }, tx, lte)).toMatchObject(taken)
  })

  test('RX and TX exchanged, as samples or with a grid', async () => {
    for (const starts of [[0], [600]]) {
      const received = saveSamples(at('echo.npy'), receive([grid], [mover], { starts, tail: starts[0] }))
      for (const sent of [tx, saveSamples(at('sent.npy'), transmit(grid))])
        expect(await said(analyseFiles(sent, received, scene))).toMatch(/RX and TX seem to be exchanged/)
    }
  })

  test('and none is invented for noise', async () => {
    expect(await said(analyse(noiseVector(3 * FRAME, 1)))).toMatch(/does not match.*or there is no echo\.$/)
  })
})

test("a stack's rows are each searched, and timed by a period in seconds", async () => {
  const rows = [400, 650].map((first, seed) =>
    receive([grid], paths, { starts: [first], tail: 800 - first, seed }),
  )
  const stack = saveArray(at('stack.npy'), concatenated(...rows), [2, FRAME + 800])
  const analysis = await analyseFiles(stack, tx, scene, { framePeriod: '20 ms' })
  expect(analysis.frames).toMatchObject([
    { startSample: 400, timeS: 0 },
    { startSample: 650, timeS: 0.02 },
  ])
})
