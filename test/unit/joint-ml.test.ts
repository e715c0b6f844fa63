import { describe, expect, it } from 'vitest'
import { RandomStream } from '../../src/core/numeric/random'
import {
  analyseObservation,
  runScenario,
  simulateParts,
  simulateRecord,
} from '../../src/core/analysis/run-frame'
import { runTrial } from '../../src/core/study/run-trial'
import { mean, range, rms } from '../support/numbers'
import { foundCount, ghostCount, METRES_PER_BIN, MPS_PER_BIN, scene, target } from '../support/scenes'
import { inWords } from '../support/words'

const methods = ['joint-ml']
const NR_LIKE = { echoModel: 'bandlimited', waveform: { centred: true, edgeSubcarriers: 8, dcNull: true } }
const anywhere = (random, snrDb) => target(random.uniform(100, 1150), random.uniform(-60, 60), snrDb)

/** Trials with targets drawn anew for each, and each paired detection's errors. */
function randomTrials(count, place, settings = {}) {
  return range(count).map((trial) => {
    const targets = place(new RandomStream(7, trial))
    const [outcome] = runTrial(scene({ methods, targets, ...settings }), trial)
    const errors = outcome.detections
      .filter((found) => found.target !== undefined)
      .map((found) => ({
        ...found,
        rangeM: found.rangeM - targets[found.target].rangeM,
        velocityMps: found.velocityMps - targets[found.target].velocityMps,
      }))
    return { ...outcome, errors }
  })
}
const shareWith = (outcomes, count) => mean(outcomes.map((outcome) => +(foundCount(outcome) === count)))
const resultOf = (settings) => {
  const { methods: results, warnings } = inWords(
    runScenario(scene({ methods, detector: { pfa: 1e-7 }, ...settings })),
  )
  return { ...results['joint-ml'], warnings }
}

describe('joint-ml', () => {
  it.each([-15, 0, 15, 30])(
    'is within 1.15 of the bound at %i dB, and knows its own error within a fifth',
    (snrDb) => {
      const outcomes = randomTrials(250, (random) => [anywhere(random, snrDb), anywhere(random, snrDb)], {
        seed: 100 + snrDb,
      })
      const errors = outcomes.flatMap((outcome) => outcome.errors)
      // The bound on a sinusoid's frequency in L samples is √(3 / (2π² · SNR · L)) bins.
      const boundBins = Math.sqrt(3 / (2 * Math.PI ** 2 * 10 ** (snrDb / 10) * 64 * 137))
      expect(shareWith(outcomes, 2)).toBeGreaterThan(0.99)
      for (const [error, deviation, bin] of [
        ['rangeM', 'rangeStdM', METRES_PER_BIN],
        ['velocityMps', 'velocityStdMps', MPS_PER_BIN],
      ]) {
        const observed = rms(errors.map((found) => found[error]))
        expect(observed / bin / boundBins).toBeLessThan(1.15)
        expect(Math.abs(rms(errors.map((found) => found[deviation])) / observed - 1)).toBeLessThan(0.2)
      }
    },
  )

  it.each([
    [60, 'ideal', {}],
    [45, 'bandlimited', NR_LIKE],
  ])('finds a −15 dB target beside a %i dB one (%s), with no ghosts', (strongDb, _, settings) => {
    const place = (random) => [anywhere(random, strongDb), anywhere(random, -15)]
    const outcomes = randomTrials(100, place, { ...settings, detector: { pfa: 1e-7 } })
    expect(shareWith(outcomes, 2)).toBeGreaterThanOrEqual(0.95)
    expect(mean(outcomes.map(ghostCount))).toBe(0)
  })

  it.each([
    ['range', 0.3, 0],
    ['velocity', 0, 0.3],
  ])('resolves two 10 dB targets 0.3 bins apart in %s', (_, across, down) => {
    const outcomes = randomTrials(100, (random) => {
      const first = anywhere(random, 10)
      return [
        first,
        target(first.rangeM + across * METRES_PER_BIN, first.velocityMps + down * MPS_PER_BIN, 10),
      ]
    })
    const close = ({ rangeM, velocityMps }) =>
      Math.abs(rangeM) < 0.1 * METRES_PER_BIN && Math.abs(velocityMps) < 0.1 * MPS_PER_BIN
    expect(mean(outcomes.map(({ errors }) => +(errors.filter(close).length === 2)))).toBeGreaterThanOrEqual(
      0.85,
    )
  })

  it('reports both of a pair a tenth of a bin apart, even where they nearly cancel', () => {
    const outcomes = randomTrials(
      100,
      (random) => {
        const first = anywhere(random, 10)
        return [first, target(first.rangeM + 0.1 * METRES_PER_BIN, first.velocityMps, 10)]
      },
      { detector: { pfa: 1e-7 } },
    )
    expect(mean(outcomes.map(({ detections }) => +(detections.length === 2)))).toBeGreaterThan(0.9)
  })

  it('finds twenty targets spread over 40 dB', () => {
    const outcomes = randomTrials(30, (random) =>
      range(20).map((index) => anywhere(random, -10 + (40 * index) / 19)),
    )
    expect(shareWith(outcomes, 20)).toBeGreaterThanOrEqual(0.9)
  })

  it.each([
    [1e-3, 30],
    [1e-5, 800],
  ])('keeps false alarms within a factor of two of %d', (pfa, count) => {
    const rate = mean(randomTrials(count, () => [], { detector: { pfa } }).map(ghostCount)) / 8192
    expect(Math.abs(Math.log2(rate / pfa))).toBeLessThan(1)
  })

  it('settles on the right side of a half-sample delay', () => {
    for (const bins of [40.4995, 40.5005]) {
      const { detections, warnings } = resultOf({ targets: [target(bins * METRES_PER_BIN, 12, 50)] })
      expect([detections.length, warnings]).toEqual([1, []])
      expect(detections[0].snrDb).toBeCloseTo(50, 0)
    }
  })

  it.each(['ideal', 'bandlimited'])(
    'finds %s echoes several symbols late when asked, and says so when not',
    (echoModel) => {
      const targets = [target(1300, 20, 10), target(4321, -30, 10)]
      const far = resultOf({ targets, echoModel, methods: [{ method: 'joint-ml', maxRangeM: 5000 }] })
      expect([far.missed, far.detections.length]).toEqual([[], 2])
      const usual = resultOf({ targets, echoModel })
      expect(usual.missed).toEqual([1])
      expect(usual.warnings.join()).toMatch(/residual is not noise/)
    },
  )

  it('does not split a close pair across two taps', () => {
    const pair = () => [31.53, 31.83].map((bins) => target(bins * METRES_PER_BIN, 12, 20))
    for (const { errors, detections } of randomTrials(40, pair, { detector: { pfa: 1e-7 } })) {
      expect(detections).toHaveLength(2)
      for (const { rangeM, rangeStdM } of errors) expect(Math.abs(rangeM)).toBeLessThan(5 * rangeStdM)
    }
  })

  it('names phase noise that it has not fitted', () => {
    const { warnings } = resultOf({ targets: [target(300, 20, 40)], impairments: { phaseNoiseHz: 1 } })
    expect(warnings.join()).toMatch(/may be its phase noise/)
  })

  it('removes static clutter beyond the prefix without leaving ghosts of a strong mover', () => {
    const settings = {
      targets: [target(500, 25, 30), target(800, -40, -15)],
      impairments: { clutterDb: 40, leakageDb: 50 },
    }
    const { detections, warnings } = resultOf({ ...settings, detector: { pfa: 1e-7, removeStatic: true } })
    expect([detections.map((found) => found.target), warnings]).toEqual([[0, 1], []])
  })
})

describe('joint-ml on a record', () => {
  const scenario = scene({
    methods: [{ method: 'joint-ml', calibrate: false }],
    echoModel: 'ideal',
    targets: [target(300, 20, 40), target(900, -30, -12)],
    detector: { pfa: 1e-7 },
  })
  const analyse = (received, settings = {}, simulated = scenario) => {
    const { transmitted } = simulateRecord(simulated, 0)
    const observation = {
      waveform: scenario.waveform,
      transmitted,
      received,
      skipSymbols: 0,
      neighbours: 'silent',
      zeroRangeM: 0,
    }
    const { methods: results, warnings } = inWords(
      analyseObservation({ ...observation, ...settings }, scenario),
    )
    return { found: results['joint-ml'].detections.map((detection) => detection.target), warnings }
  }

  it('works on a grid alone', () => {
    expect(analyse({ grid: simulateParts(scenario, 0).received })).toEqual({ found: [0, 1], warnings: [] })
  })

  it('does not take the blank rows of a grid for measurements', () => {
    const narrow = { ...scenario, waveform: { ...scenario.waveform, edgeSubcarriers: 32 } }
    const { transmitted } = simulateRecord(narrow, 0)
    const isSent = (index) => transmitted[index] !== 0
    const grid = simulateParts(narrow, 0).received.map((value, index) => (isSent(index) ? value : 0))
    const observation = {
      waveform: narrow.waveform,
      transmitted,
      received: { grid },
      skipSymbols: 0,
      neighbours: 'silent',
      zeroRangeM: 0,
    }
    const { methods: results, warnings } = inWords(analyseObservation(observation, narrow))
    expect(results['joint-ml'].detections.map(({ snrDb }) => snrDb)).toEqual([
      expect.closeTo(40, 0),
      expect.closeTo(-12, -0.3),
    ])
    expect(warnings).toEqual([])
  })

  it('is not disturbed by unknown symbols before and after the frame', () => {
    const { samples } = simulateRecord(scenario, 0)
    const [before, after] = [1, 2].map(
      (frame) => simulateRecord({ ...scenario, noise: false }, frame).samples,
    )
    const frame = 2 * 64 * 137
    const stream = samples.map(
      (value, index) => value + (before[index + frame] ?? 0) + (after[index - frame] ?? 0),
    )
    expect(analyse({ samples: stream }, { neighbours: 'unknown' })).toEqual({ found: [0, 1], warnings: [] })
    expect(analyse({ samples: stream }).warnings.join()).toMatch(/residual is not noise/)
  })

  it.each([
    ['the other echo model', { echoModel: 'bandlimited' }],
    ['phase noise', { impairments: { phaseNoiseHz: 100 } }],
  ])('stops, and says that the residual is not noise, under %s', (_, change) => {
    const simulated = { ...scenario, ...change }
    const { found, warnings } = analyse({ samples: simulateRecord(simulated, 0).samples }, {}, simulated)
    expect(found).toContain(0)
    expect(warnings.join()).toMatch(/residual is not noise/)
  })
})
