/** Each fault that cards have leaves the room's paths, and no others. */
import { writeFileSync } from 'node:fs'
import { zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { type Complex, ONE, plus, polar, real, ZERO } from '../../../src/core/numeric/complex'
import { RandomStream } from '../../../src/core/numeric/random'
import { encodeNpy } from '../../../src/formats/npy-codec'
import { analyseFiles, detectionsOf } from '../../support/captures'
import {
  band,
  bent,
  CARRIER_HZ,
  DIRECT,
  fftRows,
  GROUPED_20,
  GROUPED_40,
  noisy,
  type Path,
  room,
  SEED,
  unsynchronised,
  WALKER,
} from '../../support/cards'
import { range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'

const at = scratchFolder()
const EVEN = range(128).map((packet) => packet / 1e3)
const ROWS = band(28)
const HAND: Path = [0, 0.9, 10]
type Values = Complex[][][]

interface Scene {
  /** Each antenna's. By default the walker, and a second antenna that sees only the direct path. */
  paths?: Path[][]
  rows?: number[]
  subcarriers?: number
  seconds?: number[]
  stamps?: number[]
  isCoherent?: boolean
  /** Before and after the noise. */
  fault?: (values: Values, random: RandomStream) => Values
  junk?: (values: Values, random: RandomStream) => Values
  settings?: object
}

async function analyse(scene: Scene) {
  const {
    paths = [[DIRECT, WALKER], [DIRECT]],
    rows = ROWS,
    subcarriers = 64,
    seconds = EVEN,
    stamps = seconds,
  } = scene
  const random = new RandomStream(SEED)
  const still = room(random, paths, rows, seconds)
  const sent = scene.isCoherent ? still : unsynchronised(random, still, rows)
  const heard = noisy(random, scene.fault?.(sent, random) ?? sent)
  const values = Float64Array.from(
    (scene.junk?.(heard, random) ?? heard).flat(2).flatMap(({ re, im }) => [re, im]),
  )
  const csi = encodeNpy(values, { complex: true, shape: [seconds.length, rows.length, paths.length] })
  writeFileSync(
    at('csi.npz'),
    zipSync({ 'csi.npy': csi, 'seconds.npy': encodeNpy(Float64Array.from(stamps), {}) }, { level: 0 }),
  )
  const waveform = {
    carrierHz: CARRIER_HZ,
    spacingHz: 312.5e3,
    subcarriers,
    symbols: 128,
    cpSamples: 16,
    centred: true,
  }
  const scenario = { waveform, detector: { pfa: 1e-9 }, methods: ['joint-ml'] }
  const analysis = await analyseFiles(at('csi.npz'), undefined, scenario, {
    estimates: true,
    ...scene.settings,
  })
  return { ...analysis, notes: analysis.decisions!.join('\n'), paths: paths[0] }
}

async function expectRoom(scene: Scene, note?: RegExp) {
  const analysis = await analyse(scene)
  const found = detectionsOf(analysis).sort((a, b) => b.snrDb - a.snrDb)
  expect(found.map(({ rangeM, velocityMps, snrDb }) => [rangeM / 4, velocityMps, snrDb / 4])).toEqual(
    analysis.paths.map(([rangeM, velocityMps, snrDb]) => [
      expect.closeTo(rangeM / 4, 0),
      expect.closeTo(velocityMps, 1),
      expect.closeTo(snrDb / 4, 0),
    ]),
  )
  expect(analysis.warnings).toEqual([])
  if (note) expect(analysis.notes).toMatch(note)
  return analysis
}

/** A fault that draws one value for each packet and antenna, and makes a factor of it. */
const each =
  (factorOf: (draw: number, packet: number, row: number, antenna: number) => Complex) =>
  (values: Values, random: RandomStream) => {
    const draws = values.map(([antennas]) => antennas.map(() => random.uniform()))
    return bent(values, (packet, row, antenna) => factorOf(draws[packet][antenna], packet, row, antenna))
  }
const quarterTurns = each((draw) => polar(1, (Math.floor(4 * draw) * Math.PI) / 2))
const gainSteps = each((draw) => real([0.7, 1, 1, 1.4][Math.floor(4 * draw)]))
const replaced =
  (isJunk: (packet: number, row: number, antenna: number) => Complex | false) => (values: Values) =>
    values.map((rows, packet) =>
      rows.map((antennas, row) => antennas.map((value, antenna) => isJunk(packet, row, antenna) || value)),
    )

describe("each packet's own gain, phase and delay are taken off", () => {
  const OWN = /own gain, phase and delay are taken off/
  test.each<[string, Scene]>([
    ['with one antenna', { paths: [[DIRECT, WALKER]], fault: gainSteps }],
    ['with one antenna and a mover one cell from the direct path', { paths: [[DIRECT, [9, -2, 10]]] }],
    ['with one antenna, a wall and two movers', { paths: [[DIRECT, [70, 0, 20], WALKER, [100, -3, -5]]] }],
    [
      'where the reference antenna sees the mover too',
      {
        paths: [
          [DIRECT, WALKER],
          [DIRECT, [30, 0, 25], WALKER],
        ],
      },
    ],
    [
      'where they are new at each antenna',
      {
        fault: each((draw, _, row) => polar(0.5 + draw, 1000 * draw + 0.1 * ROWS[row] * Math.sin(99 * draw))),
      },
    ],
    [
      'where two free clocks turn them evenly',
      {
        isCoherent: true,
        fault: each((_, packet, row) => polar(1, 2.1 * packet + 0.004 * ROWS[row] * (packet % 11))),
      },
    ],
  ])('%s', (_, scene) => expectRoom(scene, OWN))

  test.each<[string, Path[]]>([
    ['a lone mover', [[30, 1.5, 30]]],
    [
      'two movers',
      [
        [30, 7, 20],
        [90, -7, 17],
      ],
    ],
    ['a mover at the range of the direct path', [DIRECT, HAND]],
  ])('but not where the phases are those of %s', async (_, paths) => {
    const { notes } = await expectRoom({ paths: [paths], isCoherent: true })
    expect(notes).not.toMatch(/taken off|left out/)
  })
})

describe("an antenna's steps are the card's", () => {
  const oneStep = each((_, packet, _row, antenna) => (antenna === 0 && packet > 50 ? polar(1.2, 0.4) : ONE))
  describe.each<[string, Path]>([
    ['a walker', WALKER],
    ['a mover at the range of the direct path', HAND],
  ])('and leave %s', (_, mover) => {
    test.each<[string, Scene]>([
      ['quarter turns', { fault: quarterTurns }],
      ['gain control', { fault: gainSteps }],
      ['one step', { fault: oneStep }],
      ['quarter turns, over a named reference', { fault: quarterTurns, settings: { referenceAntenna: 1 } }],
      ['gain control, in a radio whose phases are steady', { fault: gainSteps, isCoherent: true }],
    ])('%s', (_, scene) =>
      expectRoom({ paths: [[DIRECT, mover], [[0, 0, 45]]], ...scene }, /steps .* are taken as the card's/),
    )
  })
})

test('a ripple that is new in each packet leaves only noise, and no movers', async () => {
  const fault = each((draw, _, row) => polar(1, 0.5 * (draw - 0.5) * Math.cos(1.3 * row)))
  const analysis = await analyse({ fault, paths: [[DIRECT]] })
  expect(detectionsOf(analysis).filter(({ velocityMps }) => Math.abs(velocityMps) > 0.1)).toEqual([])
  expect(analysis.results[0].warnings).toEqual([])
})

test("a filter that both antennas share is the card's", () =>
  expectRoom(
    { fault: each((_, _packet, row) => polar(1 - (ROWS[row] / 70) ** 2, (ROWS[row] / 25) ** 3)) },
    /the card's filter/,
  ))

describe('packets that do not fit are left out and counted', () => {
  const stranger = (isOther: (packet: number) => boolean) => (values: Values, random: RandomStream) => {
    const other = room(
      random,
      [
        [
          [0, 0, 27],
          [70, 0, 24],
        ],
        [DIRECT],
      ],
      ROWS,
      EVEN,
    )
    return values.map((rows, packet) => (isOther(packet) ? other[packet] : rows))
  }
  test.each<[string, Scene]>([
    [
      'another sender in between',
      { fault: stranger((packet) => packet < 96 && (packet * packet) % 7 < 2 && packet % 6 !== 5) },
    ],
    ['another sender at first', { fault: stranger((packet) => packet < 35) }],
    [
      'a chain that drops out',
      { junk: replaced((packet, _, antenna) => antenna === 1 && packet % 3 === 0 && packet < 105 && ZERO) },
    ],
  ])('%s', (_, scene) => expectRoom(scene, /35 of 128 packets are left out/))
})

describe('rows that do not fit are left out and counted', () => {
  const whole = { rows: fftRows(64), settings: { rx: { order: 'fft' } } }
  test('constants, in a radio whose phases are steady', () =>
    expectRoom(
      { ...whole, isCoherent: true, junk: replaced((_, row) => row < 2 && real(120 - 118 * row)) },
      /2 subcarriers \(0, 1\)/,
    ))

  test('junk far stronger than the channel', () =>
    expectRoom(
      {
        ...whole,
        junk: replaced(
          (packet, row) => row > 29 && row < 35 && plus(real(600), polar(50, packet * packet * row)),
        ),
      },
      /5 subcarriers/,
    ))

  test('the half of 80 MHz in which nothing was sent', () =>
    expectRoom(
      { rows: band(122, 1), subcarriers: 256, fault: replaced((_, row) => row > 120 && ZERO) },
      /121 subcarriers/,
    ))
})

describe("Wi-Fi's rows are known by their number, and its turns are taken off", () => {
  const turned = (rows: number[], from: number, quarters: number) => ({
    rows,
    fault: each((_, _packet, row) => polar(1, rows[row] > from ? (quarters * Math.PI) / 2 : 0)),
  })
  test.each<[string, Scene]>([
    ['40 MHz', { subcarriers: 128, ...turned(band(58, 1), 0, 1) }],
    ['40 MHz in groups', { subcarriers: 128, ...turned(GROUPED_40, 0, 1) }],
    ['80 MHz', { subcarriers: 256, ...turned(band(122, 1), -65, 2) }],
  ])('%s', async (_, scene) => {
    const paths: Path[][] = [[DIRECT, [20, 0, 24], WALKER]]
    await expectRoom({ ...scene, paths }, /turns .* are taken off/)
    expect((await expectRoom({ ...scene, paths, fault: undefined })).notes).not.toMatch(/turns/)
  })

  test('20 MHz in groups', () => expectRoom({ rows: GROUPED_20 }, /those that Wi-Fi cards report/))
})

describe('times', () => {
  test('go on where a counter wraps', () =>
    expectRoom(
      { stamps: EVEN.map((time) => (time + 2 ** 32 / 1e6 - 0.05) % (2 ** 32 / 1e6)) },
      /32-bit counter/,
    ))

  test('that may be milliseconds get a warning', async () => {
    const { warnings } = await analyse({
      stamps: EVEN.map((time) => 1e3 * time + 0.1 * Math.sin(1e5 * time)),
    })
    expect(warnings).toContainEqual(expect.stringMatching(/s apart. If it holds milliseconds/))
  })

  const bunched = EVEN.map((_, packet) => 8e-3 * Math.floor(packet / 8) + 2e-4 * (packet % 8))
  test('that a host has bunched are taken as even', () => expectRoom({ stamps: bunched }, /taken as even/))

  test('of packets that do come in bursts are kept', async () => {
    expect((await expectRoom({ seconds: bunched })).notes).not.toMatch(/taken as even/)
  })
})
