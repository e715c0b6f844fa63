import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { METHODS } from '../../src/core/methods/registry'
import { analyseObservation, runScenario, simulateRecord } from '../../src/core/analysis/run-frame'
import { CFAR_KINDS, CONSTELLATIONS, ECHO_MODELS, WINDOWS } from '../../src/core/scenario/scenario'
import { scene, target } from '../support/scenes'
import { inWords } from '../support/words'

const methods = METHODS.flatMap(({ name }) => (name === 'own' ? [] : name))
const maps = { rangeCells: 64, velocityCells: 32 }

function nonFinitePaths(value, path = '') {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [path]
  if (typeof value !== 'object') return []
  return Object.entries(value).flatMap(([key, inner]) => nonFinitePaths(inner, `${path}.${key}`))
}

describe('every method', () => {
  it.each([
    ['range 0', { targets: [target(0, 0, 10)] }],
    ['equal ranges', { targets: [target(500, 40, 10), target(500, -25, 10)] }],
    ['no noise', { targets: [target(500, 40, 0), target(50, -25, 0)], noise: false }],
    [
      'no noise and QPSK on the grid',
      { targets: [target(0, 0, 0)], noise: false, waveform: { constellation: 'QPSK' } },
    ],
    [
      'prime sizes',
      { targets: [target(500, 40, 10)], waveform: { subcarriers: 67, symbols: 17, centred: true } },
    ],
    ['a longer first prefix', { targets: [target(500, 40, 10)], waveform: { longCpExtraSamples: 8 } }],
  ])('finds the targets with %s', (_, settings) => {
    const scenario = scene({ methods: methods.filter((name) => name !== 'comb-guard'), ...settings })
    for (const [label, { missed }] of Object.entries(runScenario(scenario).methods)) {
      expect(missed, label).toEqual([])
    }
  })

  it('ends at a false-alarm probability near one', () => {
    const scenario = scene({
      methods,
      waveform: { subcarriers: 8, symbols: 12, cpSamples: 0 },
      detector: { pfa: 0.999 },
    })
    expect(nonFinitePaths(runScenario(scenario, { maps }))).toEqual([])
  })

  it('finds nothing in silence', () => {
    const result = inWords(runScenario(scene({ methods, noise: false }), { maps }))
    expect(Object.values(result.methods).flatMap(({ detections }) => detections)).toEqual([])
    expect(nonFinitePaths(result)).toEqual([])
  })

  it('gives finite results on any small scenario', () => {
    const real = (min, max) => fc.double({ min, max, noNaN: true })
    const share = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100)
    const scenarios = fc.record({
      waveform: fc
        .record({
          subcarriers: fc.integer({ min: 4, max: 40 }),
          symbols: fc.integer({ min: 1, max: 12 }),
          prefix: share,
          edge: fc.constantFrom(0, 0, 0.2),
          constellation: fc.constantFrom(...CONSTELLATIONS),
          centred: fc.boolean(),
          dcNull: fc.boolean(),
        })
        .map(({ prefix, edge, ...rest }) => ({
          ...rest,
          cpSamples: Math.round(prefix * rest.subcarriers),
          edgeSubcarriers: Math.floor(edge * rest.subcarriers),
        })),
      targets: fc.array(
        fc.record({ rangeM: real(0, 4000), velocityMps: real(-500, 500), snrDb: real(-200, 200) }),
        { maxLength: 4 },
      ),
      detector: fc.record({
        pfa: fc.constantFrom(1e-30, 1e-4, 0.05),
        cfar: fc.constantFrom(...CFAR_KINDS),
        window: fc.constantFrom(...WINDOWS),
        zeroPadding: fc.integer({ min: 1, max: 3 }),
        guardCells: fc.constantFrom(0, 2),
        removeStatic: fc.boolean(),
      }),
      echoModel: fc.constantFrom(...ECHO_MODELS),
      noise: fc.boolean(),
    })
    const finite = (settings) =>
      expect(nonFinitePaths(runScenario(scene({ methods, ...settings }), { maps }))).toEqual([])
    fc.assert(
      fc.property(scenarios, (settings) => void finite(settings)),
      { seed: 1, numRuns: 150, endOnFailure: true },
    )
  })
})

it('warns of a target past the unambiguous range or velocity', () => {
  const { warnings } = inWords(
    runScenario(scene({ targets: [target(1300, 0, 0), target(100, -310, 0), target(1200, 290, 0)] })),
  )
  expect(warnings).toEqual([
    expect.stringMatching(/^targets.0.rangeM/),
    expect.stringMatching(/^targets.1.velocityMps/),
  ])
})

it('warns of a target that is missed in the last half sample, or by a method with a lower velocity limit', () => {
  const methods = ['dft', { method: 'dft', label: 'long', sufficientCp: true }, 'virtual-cp']
  const result = inWords(
    runScenario(scene({ targets: [target(1246, 0, 10), target(300, 200, 10)], methods })),
  )
  expect(Object.values(result.methods).map(({ missed }) => missed.includes(1))).toEqual([false, true, true])
  expect(result.methods.long.missed).toContain(0)
  // c / (4 f T), for symbols of 256 samples and blocks of 274.
  expect(result.warnings).toEqual([
    expect.stringMatching(/^targets.0.rangeM: 1246 m is within half a sample of/),
    expect.stringMatching(/^targets.1.velocityMps: .* long \(±160.6 m\/s\) and virtual-cp \(±150.1 m\/s\)/),
  ])
})

describe('an observation', () => {
  const scenario = scene({ targets: [target(700, 20, 5)], methods: ['sic-dft', 'sic-esprit', 'joint-ml'] })
  const { samples, transmitted } = simulateRecord(scenario, 0)
  const plain = {
    waveform: scenario.waveform,
    transmitted,
    received: { samples },
    skipSymbols: 0,
    neighbours: 'silent',
    zeroRangeM: 0,
  }
  const strongest = (changes, settings = {}) =>
    Object.values(analyseObservation({ ...plain, ...changes }, { ...scenario, ...settings }).methods).map(
      ({ detections }) => detections[0],
    )

  it.each([1e-200, 1e200])('gives the same detections at a scale of %d', (factor) => {
    const scaled = strongest({
      transmitted: transmitted.map((x) => x / factor),
      received: { samples: samples.map((x) => x * factor) },
    })
    strongest({}).forEach((found, index) => {
      for (const key of ['rangeM', 'velocityMps', 'snrDb'])
        expect(scaled[index][key]).toBeCloseTo(found[key], 6)
    })
  })

  it("gives the same detections whatever the scenario's targets say", () => {
    const positions = (targets) =>
      strongest({}, { targets }).map(({ rangeM, velocityMps }) => [rangeM, velocityMps])
    expect(positions([target(100, 0, 0), target(5, 5, 5)])).toEqual(positions(scenario.targets))
  })

  it('leaves out skipped symbols, and subtracts the zero range', () => {
    const spoilt = samples.map((x, index) => (index < 2 * 3 * 137 ? 1e3 : x))
    for (const { rangeM, velocityMps } of strongest({
      received: { samples: spoilt },
      skipSymbols: 3,
      zeroRangeM: 50,
    })) {
      expect([rangeM, velocityMps]).toEqual([expect.closeTo(650, 0), expect.closeTo(20, 0)])
    }
  })

  it.each([
    [{ received: { samples: samples.slice(0, 100) } }, /50 samples, but a frame takes 8768/],
    [{ received: { grid: samples } }, /received grid has 8905 cells/],
    [{ received: { samples: samples.map((x, index) => (index === 21 ? NaN : x)) } }, /NaN at element 10/],
    [{ transmitted: transmitted.map(() => 0) }, /all zero/],
    [{ skipSymbols: 64 }, /leaves none/],
  ])('is refused with its cause (%#)', (changes, message) => {
    expect(() => strongest(changes)).toThrow(message)
  })

  it.each(['tdcc', 'virtual-cp', 'sliding-window'])('that is only a grid is refused by %s', (method) => {
    expect(() => strongest({ received: { grid: transmitted } }, scene({ methods: [method] }))).toThrow(
      `${method} needs the received samples`,
    )
  })
})
