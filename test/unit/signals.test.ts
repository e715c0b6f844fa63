import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { runScenario, simulateParts, simulateRecord } from '../../src/core/analysis/run-frame'
import { scenarioWarnings } from '../../src/core/analysis/scenario-warnings'
import { upload, withScratch } from '../../src/core/kernels/heap'
import { noisePowerDbm } from '../../src/core/simulation/link-budget'
import { predict } from '../../src/core/theory/predict'
import { coverage } from '../../src/core/waveform/coverage'
import { goldBits } from '../../src/core/waveform/gold'
import { demodulate, modulate } from '../../src/core/waveform/ofdm'
import { dataRateShare, frameLayout } from '../../src/core/waveform/pattern'
import { frameSamples } from '../../src/core/waveform/schedule'
import { isUsedRow } from '../../src/core/waveform/waveform'
import { wholeOf } from '../../src/formats/arrays/array'
import { withRecording } from '../../src/formats/recording'
import { checkScenario, parseScenario } from '../../src/shared/schema/scenario'
import { PATTERN_PRESETS, WAVEFORM_PRESETS } from '../../src/shared/schema/waveform-presets'
import { largestError, range } from '../support/numbers'
import { unlessMissing } from '../support/programs'
import { inWords, warningsIn } from '../support/words'

/** Four resource blocks of NR at 30 kHz. */
const NR = {
  carrierHz: 3.50103e9,
  spacingHz: 30e3,
  subcarriers: 128,
  symbols: 70,
  cpSamples: 9,
  longCpExtraSamples: 2,
  longCpPeriod: 14,
  centred: true,
  edgeSubcarriers: 40,
  phaseCompensation: 'nr',
}
const nr = (pattern, waveform = {}, rest = {}) =>
  parseScenario({ waveform: { ...NR, ...waveform, pattern }, ...rest })
const gridOf = (scenario) => simulateRecord(scenario, 0).transmitted
const samplesOf = (waveform, grid) => withScratch(() => modulate(waveform, upload(grid)).slice())
const power = (values) => values.reduce((sum, value) => sum + value ** 2, 0)
const errorDb = (got, wanted) =>
  10 * Math.log10(power(wanted.map((value, index) => value - got[index])) / power(wanted))

/** The subcarriers of one symbol that hold something, counted from the bottom of the band. */
const filled = (grid, symbol) => range(48).filter((k) => grid[2 * (128 * symbol + 40 + k)] !== 0)
const filledSymbols = (grid) => range(grid.length / 256).filter((symbol) => filled(grid, symbol).length > 0)
const bitsOf = (grid, symbol) =>
  filled(grid, symbol).flatMap((k) =>
    [0, 1].map((half) => Number(grid[2 * (128 * symbol + 40 + k) + half] < 0)),
  )

/** Σ a_k e^(j2π(k + shift)(n − N_cp) / N) for each symbol in turn, as the standards write it. */
function bySum(grid, size, prefixes, shift, phaseOf) {
  return prefixes.flatMap((prefix, symbol) =>
    range(prefix + size).flatMap((n) => {
      let [re, im] = [0, 0]
      for (let row = 0; row < size; row++) {
        const angle = (2 * Math.PI * (row - size / 2 + shift) * (n - prefix)) / size + phaseOf(symbol)
        const [a, b] = grid.subarray(2 * (symbol * size + row))
        re += a * Math.cos(angle) - b * Math.sin(angle)
        im += a * Math.sin(angle) + b * Math.cos(angle)
      }
      return [re / Math.sqrt(size), im / Math.sqrt(size)]
    }),
  )
}

describe('the modulator', () => {
  test('follows TS 38.211 §5.3.1 and §5.4 from any symbol, across the end of a subframe', () => {
    const { waveform } = nr(undefined, { firstSymbol: 25, symbols: 6 })
    const grid = gridOf(nr(undefined, waveform))
    const prefixOf = (symbol) => (symbol % 14 === 0 ? 11 : 9)
    const inSubframe = [25, 26, 27, 0, 1, 2]
    const prefixEndS = (symbol) =>
      (range(symbol + 1).reduce((sum, each) => sum + prefixOf(each), 0) + 128 * symbol) / 3.84e6
    const phaseOf = (index) => -2 * Math.PI * NR.carrierHz * prefixEndS(inSubframe[index])
    const wanted = bySum(grid, 128, inSubframe.map(prefixOf), 0, phaseOf)
    expect(errorDb(samplesOf(waveform, grid), wanted)).toBeLessThan(-140)
  })

  test("follows TS 36.211 §5.6 for LTE's uplink, and the demodulator undoes it", () => {
    const lte = {
      spacingHz: 15e3,
      symbols: 3,
      firstSymbol: 6,
      longCpExtraSamples: 1,
      longCpPeriod: 7,
      phaseCompensation: 'none',
      halfSubcarrierShift: true,
    }
    const scenario = nr(undefined, lte)
    const grid = gridOf(scenario)
    const wanted = Float64Array.from(bySum(grid, 128, [9, 10, 9], 0.5, () => 0))
    expect(errorDb(samplesOf(scenario.waveform, grid), wanted)).toBeLessThan(-200)
    expect(withScratch(() => errorDb(demodulate(scenario.waveform, upload(wanted)), grid))).toBeLessThan(-200)
  })
})

const VECTOR = '../shared/data/nr-vector/downlink.mat'

describe.skipIf(!unlessMissing(existsSync(VECTOR), VECTOR))("another implementation's NR downlink", () => {
  const numerology = {
    carrierHz: 3.8e9,
    spacingHz: 15e3,
    subcarriers: 4096,
    symbols: 28,
    cpSamples: 288,
    longCpExtraSamples: 32,
    longCpPeriod: 7,
    edgeSubcarriers: 752,
  }
  const load = () =>
    withRecording(VECTOR, {}, ({ arrays }) => {
      const [samples, rows] = ['waveform', 'fd_slot_data'].map((wanted) => {
        const { shape, read } = arrays.find(({ name }) => name === wanted)
        return read(wholeOf(shape))
      })
      const grid = new Float64Array(2 * 4096 * 28)
      for (const symbol of range(28))
        grid.set(rows.subarray(5184 * symbol, 5184 * (symbol + 1)), 2 * (4096 * symbol + 752))
      return { samples, grid }
    })

  test('comes out of our modulator from its grid, to −100 dB', async () => {
    const { samples, grid } = await load()
    const ours = samplesOf(nr(undefined, numerology).waveform, grid)
    const gain = Math.sqrt(power(samples) / power(ours))
    expect(ours.length).toBe(samples.length)
    expect(
      errorDb(
        ours.map((value) => gain * value),
        samples,
      ),
    ).toBeLessThan(-100)
  })

  test('has the DM-RS that we make', async () => {
    const { grid } = await load()
    const ours = gridOf(nr({ dmrsSymbols: 2, sequenceId: 1, data: 'none' }, numerology))
    for (const symbol of [2, 11, 16, 25]) {
      const signs = (values) => values.subarray(8192 * symbol, 8192 * (symbol + 1)).map(Math.sign)
      expect(largestError(signs(ours), signs(grid)), `symbol ${symbol}`).toBe(0)
    }
  })
})

describe('a pattern', () => {
  test('has the published start of the Gold sequence', () => {
    expect(goldBits(10, 20).join('')).toBe('01100010001011110111')
  })

  test('of DDDSU is silent from the eleventh symbol of its special slot', () => {
    expect(filledSymbols(gridOf(nr({ tdd: 'dddsu' })))).toEqual(range(52))
    expect(filledSymbols(gridOf(nr({ tdd: 'DDDSU' }, { firstSymbol: 50, symbols: 22 })))).toEqual([
      0, 1, 20, 21,
    ])
  })

  test('staggers PRS, and seeds each symbol from its slot and its identity', () => {
    const grid = gridOf(
      nr({
        prsComb: 4,
        prsSymbols: 4,
        prsFirstSymbol: 3,
        prsOffset: 1,
        prsPeriodSlots: 4,
        sequenceId: 1031,
        data: 'none',
      }),
    )
    expect(filledSymbols(grid)).toEqual([3, 4, 5, 6, 59, 60, 61, 62])
    expect([3, 4, 5, 6].map((symbol) => filled(grid, symbol))).toEqual(
      [1, 3, 2, 0].map((offset) => range(12).map((m) => 4 * m + offset)),
    )
    expect(bitsOf(grid, 60)).toEqual([...goldBits(2 ** 22 + 1024 * (14 * 4 + 4 + 1) * 15 + 7, 24)])
  })

  test('puts TRS in two slots of each period, and counts slots within the 10 ms frame', () => {
    const grid = gridOf(nr({ trsPeriodSlots: 20, sequenceId: 5, data: 'none' }, { firstSymbol: 266 }))
    expect(filledSymbols(grid)).toEqual([18, 22, 32, 36])
    expect(filled(grid, 32)).toEqual(range(12).map((m) => 4 * m))
    expect(bitsOf(grid, 32)).toEqual([...goldBits(1024 * (14 + 4 + 1) * 11 + 5, 24)])
  })

  test('moves DM-RS forward in a special slot', () => {
    expect(filledSymbols(gridOf(nr({ tdd: 'DSUUU', dmrsSymbols: 3, data: 'none' })))).toEqual([
      2, 7, 11, 16, 20, 23,
    ])
  })

  test('sends unknown data, but tells the receiver only of the pilots', () => {
    const [known, unknown, none] = ['known', 'unknown', 'none'].map((data) =>
      simulateRecord(nr({ dmrsSymbols: 2, data }, {}, { targets: [{ rangeM: 900, snrDb: 0 }] }), 0),
    )
    expect(largestError(unknown.samples, known.samples)).toBe(0)
    expect(largestError(unknown.transmitted, none.transmitted)).toBe(0)
  })

  test('shares the power among the cells of its fullest symbol', () => {
    const { radio } = nr(undefined)
    const noiseDbm = (pattern) => noisePowerDbm(nr(pattern).waveform, radio)
    expect(noiseDbm({ prsComb: 4, data: 'none' }) - noiseDbm(undefined)).toBeCloseTo(-6.02, 2)
    expect(noiseDbm({ prsComb: 4, tdd: 'DDDSU', data: 'unknown' })).toBe(noiseDbm(undefined))
  })

  test.each([
    [{ tdd: 'DDDSU' }, 1, 1],
    [{ prsComb: 4, data: 'none' }, 1, 1],
    [{ prsComb: 2, data: 'none' }, 1, 2],
    [{ trsPeriodSlots: 2, data: 'none' }, 4, 2],
    [{ dmrsSymbols: 1, data: 'unknown' }, 2, 14],
    [{ guardComb: 4 }, 4, 1],
  ])('%j divides the unambiguous range by %i and the velocity by %i', (pattern, byRange, byVelocity) => {
    const [sparse, full] = [pattern, undefined].map((each) => coverage(nr(each).waveform))
    expect(full.maxRangeM / sparse.maxRangeM).toBeCloseTo(byRange, 9)
    expect(full.maxVelocityMps / sparse.maxVelocityMps).toBeCloseTo(byVelocity, 9)

    // By brute force, the known cells' response repeats at as many places as that leaves.
    const cells = frameLayout(nr(pattern).waveform).symbols.flatMap(({ knownRows }, m) =>
      knownRows.map((n) => [n, m]),
    )
    const [n0, m0] = cells[0]
    const repeats = range(84 * 84).filter((shift) =>
      cells.every(([n, m]) => ((n - n0) * (shift % 84) + (m - m0) * Math.floor(shift / 84)) % 84 === 0),
    )
    expect(repeats).toHaveLength(byRange * byVelocity)
  })

  test.each(Object.entries(PATTERN_PRESETS))(
    'of %s has the SINR and the floor that theory gives, within 1 dB',
    (_, pattern) => {
      const scenario = nr(
        pattern,
        { symbols: 140, edgeSubcarriers: 4 },
        { targets: [{ rangeM: 900, snrDb: 30 }], methods: ['dft'] },
      )
      const [{ sinrDb, floorDb }, theory] = [runScenario(scenario).methods.dft, predict(scenario)]
      expect(Math.abs(sinrDb - theory.sinrDb)).toBeLessThan(1)
      expect(Math.abs(floorDb - theory.sidelobeFloorDb)).toBeLessThan(1)
    },
  )

  test('warns of a target past its own unambiguous range', () => {
    const rest = { targets: [{ rangeM: 2000, snrDb: 0 }], methods: ['dft'] }
    expect(warningsIn(scenarioWarnings(nr({ guardComb: 4 }, {}, rest)))).toEqual([
      expect.stringContaining('repeats every 1249 m'),
    ])
    expect(warningsIn(scenarioWarnings(nr({ prsComb: 4, data: 'none' }, {}, rest)))).toEqual([])
  })

  test.each([
    [{ tdd: 'DDX' }, 'tdd', /D, S or U/],
    [{ tdd: 'UU' }, 'tdd', /nothing to send/],
    [{ data: 'unknown' }, 'data', /turn on PRS/],
    [{ prsComb: 3 }, 'prsComb', /one of 2, 4, 6, 12/],
    [{ prsComb: 4, prsSymbols: 6 }, 'prsSymbols', /4 or 12/],
    [{ prsComb: 4, prsFirstSymbol: 3 }, 'prsFirstSymbol', /past the slot/],
    [{ trsPeriodSlots: 20, sequenceId: 1024 }, 'sequenceId', /at most 1023 for TRS/],
    [{ guardComb: 3 }, 'guardComb', /must divide/],
  ])('%j is refused at %s', (pattern, key, message) => {
    expect(checkScenario({ waveform: { ...NR, pattern } }).issues).toEqual([
      { path: `waveform.pattern.${key}`, message: expect.stringMatching(message) },
    ])
  })

  test('the preset sends TRS no more often than a cell may, on every NR carrier', () => {
    const carriers = WAVEFORM_PRESETS.filter(({ title }) => title.startsWith('NR'))
    const periodsMs = carriers.map(
      ({ waveform }) => (PATTERN_PRESETS['TRS alone'].trsPeriodSlots * 15e3) / waveform.spacingHz,
    )
    expect(new Set(periodsMs)).toEqual(new Set([10, 20, 40, 80]))
  })

  test.each(Object.entries(PATTERN_PRESETS))('preset %s passes the check unchanged', (_, pattern) => {
    expect(nr(pattern).waveform.pattern).toEqual(pattern)
  })
})

describe("the transmitter's remedies", () => {
  const far = { targets: [{ rangeM: 1500, snrDb: 20 }], noise: false }

  test.each([{}, { halfSubcarrierShift: true }])(
    'continuous symbols with %j repeat every N samples, through their prefixes',
    (more) => {
      const scenario = nr({ repeatSymbols: 70 }, more)
      const samples = samplesOf(scenario.waveform, gridOf(scenario))
      const sign = more.halfSubcarrierShift ? -1 : 1
      expect(samples.length).toBe(2 * frameSamples(scenario.waveform))
      expect(
        errorDb(
          samples.subarray(256).map((value) => sign * value),
          samples.subarray(0, -256),
        ),
      ).toBeLessThan(-140)
    },
  )

  test('a comb as a guard removes the interference, for the noise of one repeat in K', () => {
    const rest = { targets: [{ rangeM: 1100, snrDb: 40 }], methods: ['dft', 'comb-guard'] }
    const { methods } = runScenario(nr({ guardComb: 4 }, { edgeSubcarriers: 0, constellation: 'QPSK' }, rest))
    expect(methods['comb-guard'].floorDb - 10 * Math.log10(4 / 3)).toBeCloseTo(0, 0)
    expect(methods.dft.floorDb).toBeGreaterThan(20)
    expect(inWords(runScenario(nr(undefined, {}, rest))).warnings).toContainEqual(
      expect.stringMatching(/comb-guard.*guardComb/),
    )
  })

  test('continuous symbols raise the SINR as theory says, and divide the data rate', () => {
    for (const repeatSymbols of [1, 2, 5]) {
      const scenario = nr({ repeatSymbols }, { symbols: 280 }, far)
      const { received, free } = simulateParts(scenario, 0)
      expect(Math.abs(predict(scenario).sinrDb + errorDb(received, free))).toBeLessThan(0.3)
      expect(dataRateShare(scenario.waveform)).toBeCloseTo(14 / 15 / repeatSymbols, 9)
    }
  })
})

test.each([
  [/802.11a/, 26],
  [/802.11n/, 28],
  [/20 MHz, downlink/, 600],
])('the preset %s uses the subcarriers up to ±%i, without DC', (title, top) => {
  const { waveform } = parseScenario({
    waveform: WAVEFORM_PRESETS.find((preset) => title.test(preset.title)).waveform,
  })
  const used = range(waveform.subcarriers).filter((row) => isUsedRow(waveform, row))
  expect(used.map((row) => row - waveform.subcarriers / 2)).toEqual(
    range(2 * top + 1)
      .map((k) => k - top)
      .filter(Boolean),
  )
})

test("the transmitter's flaws reach an echo that is made of samples, and an ideal one says that they do not", () => {
  const flawed = (echoModel, impairments) =>
    parseScenario({ echoModel, impairments, targets: [{ rangeM: 600, snrDb: 0 }], noise: false })
  const [clean, clipped] = [{}, { amplifierBackoffDb: 3 }].map(
    (each) => simulateRecord(flawed('bandlimited', each), 0).samples,
  )
  expect(errorDb(clipped, clean)).toBeGreaterThan(-25)
  expect(warningsIn(scenarioWarnings(flawed(undefined, { rippleDb: 1 })))).toEqual([
    expect.stringMatching(/Set echoModel to bandlimited.$/),
  ])
})

test('each antenna receives the same echo, a step further on in phase', () => {
  const scenario = parseScenario({
    array: { antennas: 3 },
    targets: [{ rangeM: 600, snrDb: 0, azimuthDeg: '30°' }],
    noise: false,
  })
  const { samples } = simulateRecord(scenario, 0)
  const [first, second, third] = range(3).map((antenna) =>
    samples.subarray((antenna * samples.length) / 3, ((antenna + 1) * samples.length) / 3),
  )
  expect(
    errorDb(
      second,
      first.map((_, index) => (index % 2 ? first[index - 1] : -first[index + 1])),
    ),
  ).toBeLessThan(-200)
  expect(
    errorDb(
      third,
      first.map((value) => -value),
    ),
  ).toBeLessThan(-200)
  const { noise, received } = simulateParts(scenario, 0)
  expect(received).toHaveLength(3 * 2 * 128 * 64)
  expect(power(noise)).toBeLessThan(1e-18)
})
