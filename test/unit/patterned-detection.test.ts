import { describe, expect, it } from 'vitest'
import { analyseObservation, runScenario, simulateRecord } from '../../src/core/analysis/run-frame'
import { transformTimes } from '../../src/core/detection/slow-time'
import { upload, withScratch } from '../../src/core/kernels/heap'
import { RandomStream } from '../../src/core/numeric/random'
import { metresPerSample } from '../../src/core/waveform/coverage'
import { modulate } from '../../src/core/waveform/ofdm'
import { levelOf } from '../../src/core/diagnostics/catalogue'
import { SPEED_OF_LIGHT_MPS } from '../../src/core/geometry/paths'
import { largestError, noiseVector, range } from '../support/numbers'
import { analysed, CLASSIC, faultsOf, NO_FAULTS, nrScene } from '../support/patterns'
import { scene, target, trialsOf } from '../support/scenes'
import { inWords } from '../support/words'

const PAIR = [target(200, 35, 20), target(900, -60, 5)]
const ESPRITS = ['esprit', 'sic-esprit']
const ADDING = ['tdcc', 'fdcc', 'mtcc', 'virtual-cp']

it.each([
  [['dft', 'sic-dft', 'sic-esprit', 'joint-ml'], 'note'],
  [['dft', 'sic-esprit'], 'warning'],
])('among %j, ESPRIT declines uneven packets with a %s', (methods, level) => {
  const scenario = scene({ methods, waveform: { subcarriers: 32, symbols: 16 } })
  const packetTimesS = Float64Array.from(range(16), (packet) => 1e-3 * 1.5 ** packet)
  const observation = {
    waveform: { ...scenario.waveform, packetTimesS },
    transmitted: Float64Array.from(range(2 * 32 * 16), (index) => 1 - (index % 2)),
    received: { grid: noiseVector(32 * 16, 1) },
    skipSymbols: 0,
    neighbours: 'silent',
    zeroRangeM: 0,
  }
  const { diagnostics } = analyseObservation(observation, scenario)
  expect(diagnostics.filter(({ code }) => code === 'declined').map(levelOf)).toEqual([level])
})

function expectRightOrDeclined({ methods, diagnostics }, declining) {
  for (const [label, result] of Object.entries(methods)) {
    if (declining.includes(label)) {
      expect(result.detections, label).toEqual([])
      expect(diagnostics).toContainEqual(
        expect.objectContaining({ code: 'declined', methods: expect.arrayContaining([label]) }),
      )
    } else expect(faultsOf(result), label).toEqual(NO_FAULTS)
  }
}

/** Y = S ⊙ Σ α·e^(j4π(v·f_c·t − r·f)/c) + Z, written out cell by cell. `cell` gives S, as an angle or nothing. */
function writtenGrid(
  { waveform, targets },
  timesS,
  cell,
  frequencyOf = (row) => row - waveform.subcarriers / 2,
) {
  const rows = waveform.subcarriers
  const [transmitted, grid] = [0, 1].map(() => new Float64Array(2 * rows * timesS.length))
  new RandomStream(3).addNoise(grid, 1)
  timesS.forEach((time, symbol) => {
    for (const row of range(rows)) {
      const [angle, index] = [cell(row, symbol), 2 * (symbol * rows + row)]
      if (angle === undefined) continue
      transmitted.set([Math.cos(angle), Math.sin(angle)], index)
      targets.forEach(({ rangeM, velocityMps, snrDb }, number) => {
        const path = velocityMps * waveform.carrierHz * time - rangeM * frequencyOf(row) * waveform.spacingHz
        const phase = angle + 2 * number + (4 * Math.PI * path) / SPEED_OF_LIGHT_MPS
        grid[index] += 10 ** (snrDb / 20) * Math.cos(phase)
        grid[index + 1] += 10 ** (snrDb / 20) * Math.sin(phase)
      })
    }
  })
  return { transmitted, grid }
}

describe('each method finds exactly the targets, or declines,', () => {
  it.each([
    ['on DDDSU', { tdd: 'DDDSU' }, [], 84],
    ['on a staggered comb', { prsComb: 4, data: 'none' }, [...ESPRITS, 'virtual-cp']],
    ['on an unstaggered comb', { guardComb: 4 }, ['virtual-cp']],
    ['on TRS', { trsPeriodSlots: 2, data: 'none' }, [...ESPRITS, 'virtual-cp']],
    ['on continuous symbols', { repeatSymbols: 4 }, ADDING],
    [
      'on pilots among unknown data',
      { dmrsSymbols: 3, data: 'unknown' },
      [...ESPRITS, 'virtual-cp', 'sliding-window'],
    ],
  ])('%s', (_, pattern, declining, symbols = 56) => {
    const targets = [target(200, 35, 15), target(900, -60, 10)]
    expectRightOrDeclined(
      runScenario(nrScene({ pattern, waveform: { symbols }, targets, methods: CLASSIC })),
      declining,
    )
  })

  it('on one repeated symbol, whose leak makes a ridge and a peak a prefix early', () => {
    const delays = [10, 46]
    const scenario = nrScene({
      waveform: { longCpExtraSamples: 0 },
      methods: CLASSIC.filter((name) => name !== 'sic-esprit'),
    })
    const symbol = simulateRecord(scenario, 0).transmitted.subarray(0, 512)
    const transmitted = Float64Array.from({ length: 512 * 56 }, (_, index) => symbol[index % 512])
    const sent = withScratch(() => modulate(scenario.waveform, upload(transmitted)).slice())
    const samples = noiseVector(274 * 57, 1).map(
      (noise, index) =>
        noise + 3 * (sent[index - 2 * delays[0]] ?? 0) + 10 * (sent[index - 2 * delays[1]] ?? 0),
    )
    const targets = delays.map((delay) => target(delay * metresPerSample(scenario.waveform), 0, 0))
    expectRightOrDeclined(analysed({ ...scenario, targets }, transmitted, { samples }), ADDING)
  })

  it('on a sparse frame with no noise at all', () => {
    const scenario = nrScene({
      pattern: { tdd: 'DSDU' },
      noise: false,
      targets: [target(0, 0, 0)],
      methods: CLASSIC,
    })
    expectRightOrDeclined(runScenario(scenario), [])
  })
})

describe('on a sparse frame', () => {
  it('SNR counts only the cells in use', () => {
    const targets = [target(200, 10, 10)]
    const [{ snrDb }] = runScenario(nrScene({ pattern: { prsComb: 4, data: 'none' }, targets })).methods.dft
      .detections
    expect(snrDb).toBeCloseTo(10, 0)
  })

  it('a comb reports the nearer of two equal ranges, and says that it is ambiguous', () => {
    const scenario = nrScene({
      pattern: { guardComb: 8 },
      waveform: { cpSamples: 64 },
      targets: [target(900, 20, 10)],
    })
    const { methods, warnings } = inWords(runScenario(scenario))
    const periodM = SPEED_OF_LIGHT_MPS / (2 * 8 * 30e3)
    expect(methods.dft.detections.map(({ rangeM }) => rangeM)).toEqual([expect.closeTo(900 - periodM, 0)])
    expect(warnings).toContainEqual(expect.stringMatching(/^dft: .*ambiguous: an echo 625 m further/))
  })

  it('echoes that share a range on DM-RS alone come with a warning, and others do not', () => {
    const warningsAt = (rangeM) => {
      const targets = [target(200, 10, 20), target(rangeM, -25, 18)]
      return inWords(
        runScenario(nrScene({ pattern: { dmrsSymbols: 3, data: 'none' }, targets })),
      ).warnings.join()
    }
    expect(warningsAt(200)).toMatch(/dft: .*echoes share a range/)
    expect(warningsAt(300)).not.toMatch(/share a range/)
  })

  it('DDDSU is not called ambiguous', () => {
    expect(
      inWords(runScenario(nrScene({ pattern: { tdd: 'DDDSU' }, waveform: { symbols: 140 }, targets: PAIR })))
        .warnings,
    ).toEqual([])
  })

  it('two targets at one range are found, though the sum of their aliases tops both', () => {
    const targets = [target(286, 2, 10), target(290, -89, 13)]
    for (const { detections } of trialsOf(
      nrScene({ pattern: { dmrsSymbols: 3, data: 'none' }, targets }),
      8,
    )[0])
      expect(detections.map((found) => found.target)).toEqual([1, 0])
  })

  it('two targets at one range are found on two DM-RS symbols a slot, whose aliases are nearly exact', () => {
    const targets = [target(200, -20, 12), target(204, 38, 10)]
    for (const { detections } of trialsOf(
      nrScene({ pattern: { dmrsSymbols: 2, data: 'none' }, targets }),
      12,
    )[0])
      expect(detections.map((found) => found.target).sort()).toEqual([0, 1])
  })

  it('two paths are found alone in cells that were kept only where their beat is strong', () => {
    const targets = [target(0, 0, 15), target(88, 11, 11)]
    const scenario = nrScene({ waveform: { longCpExtraSamples: 0 }, targets })
    const times = range(56).map((symbol) => (symbol * 274) / 7.68e6)
    const random = new RandomStream(1)
    const kept = (row, symbol) => {
      const beat =
        2 + (4 * Math.PI * (11 * 3.5e9 * times[symbol] - 88 * 30e3 * (row - 128))) / SPEED_OF_LIGHT_MPS
      const isPilot = row % 2 === 0 && [2, 7, 11].includes(symbol % 14)
      return row >= 20 && row < 236 && (isPilot || Math.cos(beat) > 0.3) ? random.uniform(0, 7) : undefined
    }
    const { transmitted, grid } = writtenGrid(scenario, times, kept)
    expectRightOrDeclined(analysed(scenario, transmitted, { grid }, { emptyCells: 'unknown' }), [])
  })

  it("a late echo's interference with the PRS sequence is no target", () => {
    const scenario = nrScene({
      pattern: { prsComb: 4, data: 'none' },
      detector: { pfa: 1e-6 },
      targets: [target(900, 35, 30)],
    })
    expect(faultsOf(runScenario(scenario).methods.dft)).toEqual(NO_FAULTS)
  })

  it("a cluster on LTE's pilots stays together, and its early paths keep small ranges", () => {
    const paths = [
      target(0, 0, 20),
      target(-45, 1, 18),
      target(20, -1, 17),
      target(75, 0, 12),
      target(-20, 0, 14),
    ]
    const waveform = {
      spacingHz: 15e3,
      subcarriers: 512,
      symbols: 42,
      longCpExtraSamples: 0,
      cpSamples: 36,
      edgeSubcarriers: 0,
    }
    const scenario = nrScene({ waveform, targets: paths })
    const random = new RandomStream(1)
    const pilot = (row, symbol) => {
      const [carrier, offset] = [row - 106 - (row > 256 ? 1 : 0), { 0: 0, 4: 3 }[symbol % 7]]
      return row !== 256 && carrier >= 0 && carrier < 300 && carrier % 6 === offset
        ? random.uniform(0, 7)
        : undefined
    }
    const { transmitted, grid } = writtenGrid(
      scenario,
      range(42).map((symbol) => (symbol * 548) / 7.68e6),
      pilot,
    )
    const { detections } = analysed(scenario, transmitted, { grid }, { emptyCells: 'unknown' }).methods.dft
    expect(detections.length).toBeGreaterThan(1)
    expect(
      detections.filter(({ rangeM, velocityMps }) => Math.abs(rangeM) > 200 || Math.abs(velocityMps) > 30),
    ).toEqual([])
  })
})

describe('channel estimates', () => {
  const waveform = {
    carrierHz: 5.8e9,
    spacingHz: 312.5e3,
    subcarriers: 64,
    symbols: 96,
    longCpExtraSamples: 0,
    edgeSubcarriers: 4,
  }
  function estimated(times, targets, methods) {
    const scenario = nrScene({ waveform, targets, methods })
    const { transmitted, grid } = writtenGrid(scenario, times, (row) =>
      row >= 4 && row < 60 ? 0 : undefined,
    )
    return analysed(
      scenario,
      transmitted,
      { grid },
      { waveform: { ...scenario.waveform, packetTimesS: Float64Array.from(times) } },
    )
  }

  it('are transformed at their own times, as the plain sum does it', () => {
    const random = new RandomStream(2)
    const times = Float64Array.from(range(21), () => random.uniform(0, 1)).sort()
    const lines = noiseVector(25, 4)
    const plain = range(25).flatMap((line) => {
      const turns = range(21).map((m) => -2 * Math.PI * 0.9 * (line < 13 ? line : line - 25) * times[m])
      const sumOf = (term) =>
        turns.reduce((total, angle, m) => total + term(lines[2 * m], lines[2 * m + 1], angle), 0)
      return [
        sumOf((a, b, x) => a * Math.cos(x) - b * Math.sin(x)),
        sumOf((a, b, x) => a * Math.sin(x) + b * Math.cos(x)),
      ]
    })
    withScratch(() => {
      const data = upload(lines)
      transformTimes(data, 1, times, 0.9)
      expect(largestError(data, plain)).toBeLessThan(1e-9)
    })
  })

  it('at even times serve the methods that need no samples and no prefix', () => {
    const result = estimated(
      range(96).map((packet) => packet * 1e-3),
      [target(30, 1.5, 15), target(200, -4, -5)],
      CLASSIC,
    )
    expectRightOrDeclined(result, [...ADDING, 'sliding-window'])
    expect(result.methods.dft.detections[0]).not.toHaveProperty('excess')
  })

  it('at random times show a target 45 dB under another', () => {
    const random = new RandomStream(5)
    const times = range(96)
      .map(() => random.uniform(0, 0.1))
      .sort((a, b) => a - b)
    expectRightOrDeclined(estimated(times, [target(30, 1.5, 35), target(33, -4, -10)], ['dft', 'esprit']), [
      'esprit',
    ])
  })

  it('with a third lost keep the velocity limit of the packet rate', () => {
    const random = new RandomStream(6)
    const times = range(200)
      .filter(() => random.uniform(0, 1) > 0.33)
      .slice(0, 96)
    // 1 ms allows ±12.9 m/s, and the mean interval only ±8.7.
    expectRightOrDeclined(
      estimated(
        times.map((packet) => packet * 1e-3),
        [target(30, 11.5, 10)],
        ['dft'],
      ),
      [],
    )
  })
})

it("two of Wi-Fi's training symbols show three paths", () => {
  const waveform = {
    spacingHz: 312.5e3,
    subcarriers: 64,
    symbols: 2,
    cpSamples: 16,
    longCpExtraSamples: 0,
    edgeSubcarriers: 6,
  }
  const scenario = nrScene({
    waveform,
    targets: [target(3, 0, 30), target(26, 0, 22), target(70, 0, 10)],
    methods: ['dft', 'sic-dft'],
  })
  const training = (row) => (row >= 6 && row <= 58 && row !== 32 ? Math.PI * ((row * row) % 7) : undefined)
  const { transmitted, grid } = writtenGrid(scenario, [0, 4e-6], training)
  expectRightOrDeclined(analysed(scenario, transmitted, { grid }), [])
})

describe('with a schedule', () => {
  it.each([
    [
      "NR's symbol phase from a later symbol",
      { phaseCompensation: 'nr', firstSymbol: 5, carrierHz: 3.50371e9 },
    ],
    ['the half shift', { halfSubcarrierShift: true }],
  ])('the benchmarks restore a far peak under %s', (_, waveform) => {
    const methods = ['dft', 'tdcc', 'fdcc', 'virtual-cp', 'sliding-window']
    const outcomes = trialsOf(nrScene({ waveform, targets: [target(2800, 10, 0)], methods }), 1).flat()
    const [plain, ...restored] = outcomes.map(
      ({ measures }) => 10 * Math.log10(measures.targetPeaks[0] / (216 * 56)),
    )
    expect(plain).toBeCloseTo(20 * Math.log10(1 - (143 - 18) / 256), 0)
    for (const peakDb of restored) expect(Math.abs(peakDb)).toBeLessThan(0.7)
  })

  it('an early window shortens the prefix, and every method still finds the targets', () => {
    const scenario = nrScene({ targets: PAIR, methods: CLASSIC })
    const { samples, transmitted } = simulateRecord(scenario, 0)
    const result = analysed(
      scenario,
      transmitted,
      { samples },
      { waveform: { ...scenario.waveform, windowAdvance: 9 } },
    )
    expectRightOrDeclined(result, [])
    expect(result.methods.dft.detections.map(({ excess }) => 256 * excess)).toEqual([10 - 9, 46 - 9])
  })

  it("a long prefix's unevenness makes no ghosts of a fast, strong target", () => {
    const waveform = { longCpExtraSamples: 16, cpSamples: 64 }
    const scenario = nrScene({ waveform, echoModel: 'ideal', targets: [target(300, 400, 40)] })
    expect(faultsOf(runScenario(scenario).methods.dft)).toEqual(NO_FAULTS)
  })
})
