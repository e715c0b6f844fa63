import { describe, expect, it } from 'vitest'
import { smearingWarnings } from '../../src/core/analysis/search-warnings'
import { fft } from '../../src/core/kernels/fft'
import { ringSums } from '../../src/core/kernels/grid'
import { upload, withScratch } from '../../src/core/kernels/heap'
import { cfarDesign } from '../../src/core/detection/cfar-design'
import { isPeak } from '../../src/core/detection/range-doppler'
import { RingSums } from '../../src/core/detection/ring-sums'
import { RandomStream } from '../../src/core/numeric/random'
import { asComplex } from '../../src/core/detection/matched-grid'
import { windowWeights } from '../../src/core/detection/windows'
import { runScenario } from '../../src/core/analysis/run-frame'
import { CFAR_KINDS } from '../../src/core/scenario/scenario'
import { pairTargets } from '../../src/core/scoring/pairing'
import { mean, range } from '../support/numbers'
import { METRES_PER_BIN, MPS_PER_BIN, scene, target, trialsOf } from '../support/scenes'
import { warningsIn } from '../support/words'

describe('windows', () => {
  it.each([
    ['rectangular', -13.3],
    ['hann', -31.5],
    ['hamming', -42.7],
    ['blackman-harris', -92],
    ['taylor', -35.2],
  ])('%s has its textbook peak sidelobe of %d dB', (name, expectedDb) => {
    const levels = withScratch(() => {
      const spectrum = asComplex(windowWeights(name, 256), 8192)
      fft(spectrum, 'forward')
      return range(4096).map((i) => Math.hypot(spectrum[2 * i], spectrum[2 * i + 1]))
    })
    const firstNull = levels.findIndex((level, i) => levels[i + 1] > level)
    expect(20 * Math.log10(Math.max(...levels.slice(firstNull)) / levels[0])).toBeCloseTo(expectedDb, 0)
  })
})

describe.each(CFAR_KINDS)('on noise alone, %s CFAR detects within 25%% of the set rate', (cfar) => {
  it.each([
    ['no window', { pfa: 1e-4 }, {}, 500],
    ['a Hann window', { pfa: 1e-4, window: 'hann' }, {}, 500],
    ['a Blackman-Harris window', { pfa: 1e-3, window: 'blackman-harris' }, {}, 60],
    ['a Taylor window and padding', { pfa: 1e-3, window: 'taylor', zeroPadding: 2 }, {}, 50],
    ['a small ring', { pfa: 1e-3, guardCells: 1, trainingCells: 2 }, {}, 60],
    ['unused subcarriers', { pfa: 1e-3 }, { centred: true, edgeSubcarriers: 24 }, 80],
  ])('with %s', (_, detector, waveform, trials) => {
    const [outcomes] = trialsOf(scene({ detector: { ...detector, cfar }, waveform }), trials)
    const cells = (128 - 2 * (waveform.edgeSubcarriers ?? 0)) * 64
    const ratio = mean(outcomes.map(({ detections }) => detections.length)) / cells / detector.pfa
    expect(Math.abs(ratio - 1)).toBeLessThan(0.25)
  })
})

describe('the DFT receiver', () => {
  const clean = { noise: false, waveform: { constellation: 'QPSK', cpSamples: 128 }, detector: { pfa: 1e-7 } }

  it.each(['rectangular', 'hann', 'blackman-harris'])(
    'refines a lone peak exactly under a %s window',
    (window) => {
      const { detections } = runScenario(
        scene({ ...clean, detector: { window }, targets: [target(433.3, -41.7, 0)] }),
      ).methods.dft
      expect(detections[0].rangeM).toBeCloseTo(433.3, 2)
      expect(detections[0].velocityMps).toBeCloseTo(-41.7, 2)
    },
  )

  it('reports no sidelobe of a 50 dB target, and does report a target on that ridge', () => {
    const targets = [target(433.3, -41.7, 50), target(900, -41.7, 25)]
    for (const { detections } of trialsOf(scene({ ...clean, noise: true, targets }), 10)[0]) {
      expect(detections.map((found) => found.target)).toEqual([0, 1])
    }
  })

  it('stays on the grid when asked', () => {
    const scenario = scene({
      targets: [target(433.3, -41.7, 0)],
      methods: [{ method: 'dft', refine: false }],
    })
    const [{ rangeM, velocityMps }] = runScenario(scenario).methods.dft.detections
    expect([rangeM / METRES_PER_BIN, velocityMps / MPS_PER_BIN]).toEqual([
      expect.closeTo(44, 9),
      expect.closeTo(-4, 9),
    ])
  })
})

describe('a display map', () => {
  it.each([
    { rangeCells: 1024, velocityCells: 256 },
    { rangeCells: 50, velocityCells: 13 },
  ])('keeps the peak, at its place and height, within $rangeCells × $velocityCells cells', (maps) => {
    const [rangeM, velocityMps] = [7 * METRES_PER_BIN, -11 * MPS_PER_BIN]
    const { map } = runScenario(scene({ targets: [target(rangeM, velocityMps, 10)] }), { maps }).methods.dft
    const peak = map.powerDb.indexOf(Math.max(...map.powerDb))
    const miss = (axis, cell, value) => Math.abs(axis.first + cell * axis.step - value) / axis.step
    expect(map.rangeM.count).toBeLessThanOrEqual(maps.rangeCells)
    expect(miss(map.rangeM, peak % map.rangeM.count, rangeM)).toBeLessThan(0.5)
    expect(miss(map.velocityMps, Math.floor(peak / map.rangeM.count), velocityMps)).toBeLessThan(0.5)
    expect(map.powerDb[peak]).toBeCloseTo(10 + 10 * Math.log10(8192), 0)
    expect(map.thresholdDb[peak]).toBeLessThan(map.powerDb[peak])
  })
})

describe('pairing', () => {
  const at = (...bins) => bins.map((bin) => target(bin * METRES_PER_BIN, 0, 0))

  it('is one to one, nearest first, within one bin', () => {
    expect(pairTargets(scene().waveform, at(10, 10.3, 20), at(10.28, 10.05, 21.1))).toEqual([1, 0, undefined])
  })

  it('gives up a nearest pair to find one more target', () => {
    expect(pairTargets(scene().waveform, at(10, 11), at(10.4, 9.3))).toEqual([1, 0])
  })
})

it('screens a large map for the same peaks as every ring in full would give', () => {
  const [delayCells, dopplerCells] = [512, 128]
  const random = new RandomStream(3)
  // Many cells near the threshold, on a floor that rises across the map.
  const levels = range(delayCells * dopplerCells).map(
    (cell) => -Math.log(random.uniform(0, 1)) * (1 + (cell % delayCells) / 50) * (cell % 397 === 0 ? 25 : 1),
  )
  const design = cfarDesign(
    { cells: delayCells, span: delayCells },
    { cells: dopplerCells, span: dopplerCells },
    scene({ detector: { pfa: 1e-8, window: 'rectangular' } }).detector,
  )
  withScratch(() => {
    const map = { power: upload(Float64Array.from(levels)), delayCells, dopplerCells }
    const full = ringSums(map.power, design.across, design.down)
    const expected = range(levels.length).filter(
      (cell) => levels[cell] > design.factor * full[cell] && isPeak(map, cell),
    )
    expect(expected.length).toBeGreaterThan(50)
    expect(new RingSums(map, design).peaks()).toEqual(expected)
  })
})

it('warns of smearing where a drone would cross a range cell within the frame', () => {
  const warningsAt = (symbols) => {
    const { waveform } = scene({ waveform: { subcarriers: 4096, cpSamples: 288, spacingHz: 30e3, symbols } })
    return warningsIn(smearingWarnings({ waveform, band: { count: 3276 } }))
  }
  // Cells of 1.525 m, in 128 ms and in 10 ms.
  expect(warningsAt(3584)).toEqual([expect.stringContaining('faster than 12 m/s')])
  expect(warningsAt(280)).toEqual([])
})
