/** The shapes in which other people's programs save grids, antennas and channel estimates. */
import { writeFileSync } from 'node:fs'
import { zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { polar } from '../../../src/core/numeric/complex'
import { RandomStream } from '../../../src/core/numeric/random'
import { encodeNpy } from '../../../src/formats/npy-codec'
import { runJob } from '../../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
import { observationOf } from '../../../src/shared/project/observation'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from '../../support/captures'
import {
  concatenated,
  FRAME,
  interleaved,
  M,
  masked,
  N,
  qpsk,
  receive,
  saveArray,
  targetOf,
  transmit,
  WAVEFORM,
} from '../../support/link'
import { largestError, range } from '../../support/numbers'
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
const paths = [
  { delay: 2, hertz: 700, snrDb: 15 },
  { delay: 7, hertz: -2500, snrDb: 5 },
]
const rx = saveSamples(at('rx.npy'), receive([grid], paths))
const withWaveform = (changes) => ({ ...scene, waveform: { ...WAVEFORM, ...changes } })
const rowsOf = (cells, rows, symbols = M) =>
  Float64Array.from(
    range(symbols).flatMap((symbol) =>
      rows.flatMap((row) => [0, 1].map((part) => cells[2 * (symbol * N + row) + part])),
    ),
  )
const read = (reads, settings = {}) =>
  runJob('readCapture', {
    reads,
    waveform: parseScenario(scene).waveform,
    settings: captureSettingsSchema.parse(settings),
  })

async function expectPaths(pending, expected = paths) {
  const analysis = await pending
  expectTargets(detectionsOf(analysis), expected.map(targetOf), 4)
  expect(analysis.warnings).toEqual([])
  return analysis
}

describe('used rows alone', () => {
  const aroundDc = range(105)
    .map((row) => row + 12)
    .filter((row) => row !== N / 2)
  const cells = qpsk(2, (row) => aroundDc.includes(row))
  const received = saveSamples(at('around.npy'), receive([cells], paths))

  test.each([true, false])('lie around DC when the echo says so, with dcNull %s', async (dcNull) => {
    const sent = saveGrid(at('rows.npy'), rowsOf(cells, aroundDc), 104)
    const analysis = await expectPaths(analyseFiles(received, sent, withWaveform({ dcNull })))
    expect(detectionsOf(analysis)).toHaveLength(2)
    expect(analysis.decisions).toContainEqual(expect.stringMatching(/both sides of DC/))
  })

  test('lie around DC though pilots leave the middle row empty', async () => {
    const pilots = masked(cells, (row) => Math.abs(row - N / 2) % 3 === 2)
    const analysis = await analyseFiles(
      received,
      saveGrid(at('comb.npy'), rowsOf(pilots, aroundDc), 104),
      withWaveform({ dcNull: true }),
    )
    expect(analysis.decisions).toContainEqual(expect.stringMatching(/both sides of DC/))
  })

  test('may be flattened into one row', async () => {
    await expectPaths(
      analyseFiles(
        rx,
        saveArray(
          at('flat.npy'),
          rowsOf(
            grid,
            range(104).map((row) => row + 12),
          ),
          [1, 104 * M],
        ),
        scene,
      ),
    )
  })
})

test('one symbol that is sent over and over may be given as subcarriers or as samples', async () => {
  const same = grid.map((_, index) => grid[index % (2 * N)])
  const received = saveSamples(at('same.npy'), receive([same], paths))
  const samples = transmit(same)
  const forms = [
    same.subarray(0, 2 * N),
    same.subarray(24, 2 * (N - 12)),
    samples.subarray(22, 2 * (N + 11)),
    samples.subarray(4, 2 * (N + 11)),
  ]
  for (const form of forms) await expectPaths(analyseFiles(received, saveSamples(at('one.npy'), form), scene))
})

describe("NR's symbol phase", () => {
  test.each([true, false])('is found out when it is %s', async (nrPhase) => {
    const analysis = await expectPaths(
      analyseFiles(saveSamples(at('nr.npy'), receive([grid], paths, { nrPhase })), tx, scene),
    )
    expect(analysis.decisions).toContainEqual(
      expect.stringContaining(`phaseCompensation is taken as ${nrPhase ? 'nr' : 'none'}`),
    )
  })

  test('is asked for when two grids cannot show it', async () => {
    expect((await analyseFiles(tx, tx, scene)).warnings).toEqual([
      expect.stringMatching(/Set waveform.phaseCompensation to nr\.$/),
    ])
  })
})

test('transmitted samples are kept only if the grid does not give them back', async () => {
  const exact = transmit(grid)
  const shaped = exact.map((value, index) => (index % 274 < 4 ? value / 2 : value))
  const [plain, kept] = await Promise.all(
    [exact, shaped].map(
      async (samples, index) =>
        (await read({ rx, tx: saveSamples(at(`sent${index}.npy`), samples) })).frames[0],
    ),
  )
  expect(plain.reference).toBeUndefined()
  const { reference } = observationOf(kept, parseScenario(scene), captureSettingsSchema.parse({}))
  expect(
    largestError(
      reference!.map((value) => (value * shaped[9]) / reference![9]),
      shaped,
    ),
  ).toBeLessThan(1e-12)
})

test.each([
  ['silent symbols', (_row, symbol) => symbol % 14 < 9],
  ['a comb', (row, symbol) => (row + symbol) % 4 === 0],
  ['scattered cells', (row, symbol) => (row * row + 7 * symbol) % 11 < 3],
])('the cells between %s are judged from RX', async (_name, isKnown) => {
  const known = masked(grid, isKnown)
  const sent = saveGrid(at('known.npy'), known, N)
  for (const echoes of [paths, [{ delay: 40, hertz: 1500, snrDb: 30 }], [{ snrDb: 0 }]]) {
    const judged = async (cells) =>
      (await read({ rx: saveSamples(at('cells.npy'), receive([cells], echoes)), tx: sent })).frames[0]
        .emptyCells
    expect([await judged(known), await judged(grid)]).toEqual([undefined, 'unknown'])
  }
})

describe('antennas', () => {
  const LENGTH = FRAME + 150
  const sine = Math.sin((25 * Math.PI) / 180)
  const records = range(3).map((antenna) =>
    receive([grid], [{ ...paths[0], phase: Math.PI * sine * antenna }], { seed: antenna }),
  )
  const arrayed = { ...scene, array: { antennas: 3 } }
  const raw = at('three.cf64')
  writeFileSync(raw, interleaved(...records))

  test.each([
    ['rows', () => saveArray(at('a.npy'), concatenated(...records), [3, LENGTH]), {}, 1],
    ['columns', () => saveArray(at('a.npy'), interleaved(...records), [LENGTH, 3]), {}, 1],
    ['the channels of a raw file', () => raw, { rx: { channels: 3 } }, 1],
    [
      'the middle axis of a stack of as many frames',
      () => saveArray(at('a.npy'), concatenated(...records, ...records, ...records), [3, 3, LENGTH]),
      {},
      3,
    ],
  ])('may be %s', async (_name, file, settings, frames) => {
    const analysis = await analyseFiles(file(), tx, arrayed, settings)
    expect(analysis.frames).toHaveLength(frames)
    expect(detectionsOf(analysis)[0].azimuthDeg).toBeCloseTo(25, 0)
  })

  test('are picked from one at a time, and must be as many as the array has', async () => {
    const file = saveArray(at('a.npy'), interleaved(receive([grid], []), receive([grid], paths)), [LENGTH, 2])
    await expectPaths(analyseFiles(file, tx, scene, { rx: { channel: 1 } }))
    await expect(analyseFiles(file, tx, scene, { rx: { channel: 2 } })).rejects.toThrow(
      /no channel 2; the last is 1/,
    )
    await expect(analyseFiles(file, tx, arrayed)).rejects.toThrow(/each of the 3 antennas of array.antennas/)
  })
})

describe('channel estimates', () => {
  const [ROWS, PACKETS] = [30, 64]
  const waveform = {
    carrierHz: 5.8e9,
    spacingHz: 625e3,
    subcarriers: ROWS,
    symbols: 32,
    cpSamples: 0,
    centred: true,
  }
  const wifi = { waveform, methods: ['dft'], detector: { pfa: 1e-8 } }
  const walker = { rangeM: 40, velocityMps: 3 }
  const random = new RandomStream(4)
  const uneven = range(PACKETS).map(
    (packet) => 1e-3 * (packet + Math.floor(packet / 9) + random.uniform(0, 0.4)),
  )

  /** Packets × subcarriers × 2 antennas. The walker is at 30°, and the first antenna may be shielded from it. */
  function estimates(times, { ownPhase = false, shielded = false } = {}) {
    const values = new Float64Array(2 * PACKETS * ROWS * 2)
    for (const packet of range(PACKETS)) {
      const [phase, slope] = ownPhase ? [random.uniform(0, 7), random.uniform(0, 0.3)] : [0, 0]
      for (let cell = 0; cell < 2 * ROWS; cell++) {
        const [row, antenna] = [cell >> 1, cell & 1]
        const path =
          (4 * Math.PI * (walker.velocityMps * 5.8e9 * times[packet] - walker.rangeM * row * 625e3)) /
          299_792_458
        for (const [gain, angle] of [
          [100, 0],
          [shielded && antenna === 0 ? 0 : 10, path + (Math.PI * antenna) / 2],
        ]) {
          values[2 * (packet * 2 * ROWS + cell)] += gain * Math.cos(angle + phase + slope * row)
          values[2 * (packet * 2 * ROWS + cell) + 1] += gain * Math.sin(angle + phase + slope * row)
        }
      }
    }
    random.addNoise(values, 1)
    return values
  }
  function saved(values, times = uneven) {
    const csi = encodeNpy(values, { complex: true, shape: [PACKETS, ROWS, 2] })
    writeFileSync(
      at('csi.npz'),
      zipSync({
        'csi.npy': csi,
        'clock.npy': encodeNpy(
          Float64Array.from(times, (time) => time + 1000),
          {},
        ),
      }),
    )
    return at('csi.npz')
  }
  const analyse = (file, settings, scenario: object = wifi) =>
    analyseFiles(file, undefined, scenario, { estimates: true, ...settings })
  const expectWalker = (analysis) => {
    expect(analysis.results).toHaveLength(2)
    for (const frame of [0, 1])
      expectTargets(detectionsOf(analysis, frame), [{ rangeM: 0, velocityMps: 0 }, walker], 0.5)
  }

  test('at an interval read the same with their axes in any order, and a lost packet as NaN', async () => {
    const values = estimates(range(PACKETS).map((packet) => packet * 2e-3)).fill(NaN, 600, 720)
    writeFileSync(
      at('turned.npy'),
      encodeNpy(values, { complex: true, shape: [2, ROWS, PACKETS], fortranOrder: true }),
    )
    for (const file of [saved(values), at('turned.npy')])
      expectWalker(await analyse(file, { intervalS: '2 ms' }))
  })

  test('at uneven times lose their own phases to a reference antenna, whether or not it is named', async () => {
    const file = saved(estimates(uneven, { ownPhase: true, shielded: true }))
    const analysis = await analyse(file, { times: 'clock', referenceAntenna: 0 })
    expectWalker(analysis)
    expect(analysis.frames[1].timeS).toBeCloseTo(uneven[32] - uneven[0], 9)
    const unnamed = await analyse(file, { times: 'clock', rx: { channel: 1 } })
    expectWalker(unnamed)
    expect(unnamed.warnings).toEqual([])
  })

  test('are warned of when the reference antenna has a second still path', async () => {
    const values = estimates(uneven, { ownPhase: true, shielded: true })
    const settings = { times: 'clock', referenceAntenna: 0, frames: 1 }
    expect((await analyse(saved(values), settings)).warnings).toEqual([])
    // The same channels, and again a tenth as strong and five cells later.
    const echoed = values.map((value, index) => {
      const { re, im } = polar(0.1, (-2 * Math.PI * 5 * ((index >> 2) % ROWS)) / ROWS)
      return value + value * re + (index % 2 ? values[index - 1] * im : -values[index + 1] * im)
    })
    expect((await analyse(saved(echoed), settings)).warnings).toEqual([
      expect.stringMatching(/further paths, together at −20 dB/),
    ])
  })

  test("from an array keep each path's direction under a reference antenna", async () => {
    const analysis = await analyse(
      saved(estimates(uneven, { ownPhase: true })),
      { times: 'clock', referenceAntenna: 0 },
      { ...wifi, array: { antennas: 2 } },
    )
    expectWalker(analysis)
    expect(Math.abs(detectionsOf(analysis)[1].azimuthDeg - 30)).toBeLessThan(2)
  })

  test('are refused with times that fall or are not seconds, and doubted with none', async () => {
    const values = estimates(uneven)
    await expect(analyse(saved(values, uneven.with(9, 0)), { times: 'clock' })).rejects.toThrow(
      /packet 9 .* times must rise/,
    )
    await expect(
      analyse(
        saved(
          values,
          uneven.map((time) => 1e6 * time),
        ),
        { times: 'clock' },
      ),
    ).rejects.toThrow(/must be in seconds/)
    expect((await analyse(saved(values), { frames: 1 })).warnings).toEqual([
      expect.stringMatching(/give --interval or --times/),
    ])
  })
})

test('a setting that would do nothing is refused', async () => {
  await expect(analyseFiles(rx, tx, scene, { windowAdvance: 4 })).rejects.toThrow(
    /holds samples, .* only to grids/,
  )
  await expect(analyseFiles(tx, tx, scene, { lock: true })).rejects.toThrow(/only to samples/)
  await expect(analyseFiles(rx, undefined, scene)).rejects.toThrow(/give it with --tx, or --estimates/)
})
