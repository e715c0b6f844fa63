import { describe, expect, it } from 'vitest'
import {
  analyseObservation,
  runScenario,
  simulateParts,
  simulateRecord,
} from '../../src/core/analysis/run-frame'
import { RADIO_PRESETS } from '../../src/core/scenario/impairments'
import { limitChart } from '../../src/shared/charts/limits'
import { parseScenario } from '../../src/shared/schema/scenario'
import { limitTable } from '../../src/shared/tables/limits'
import { curveTable } from '../../src/shared/charts/data-table'
import { rms } from '../support/numbers'
import { target, trialsOf } from '../support/scenes'
import { inWords } from '../support/words'

const sceneOf = (keys = {}) =>
  parseScenario({
    waveform: { centred: true, edgeSubcarriers: 14, symbols: 32 },
    echoModel: 'bandlimited',
    targets: [target(303, 22, 40), target(707, -31, -12)],
    detector: { pfa: 1e-8 },
    methods: [{ method: 'joint-ml', calibrate: true }],
    ...keys,
  })
const pairings = ({ detections }) => detections.map(({ target }) => target)

describe('calibration', () => {
  it.each(['ideal', 'bandlimited'])('changes nothing for a perfect radio (%s)', (echoModel) => {
    const methods = ['joint-ml', { method: 'joint-ml', label: 'calibrated', calibrate: true }]
    const targets = [target(303, 22, 40), target(307, 22, 38), target(707, -31, -12)]
    const [plain, calibrated] = trialsOf(sceneOf({ echoModel, methods, targets }), 5)
    expect(calibrated.map(({ detections }) => detections)).toEqual(plain.map(({ detections }) => detections))
  })

  it.each(['Lab USRP', 'Cheap SDR'])(
    'finds through the %s preset what an uncalibrated fit buries',
    (preset) => {
      const methods = [
        { method: 'joint-ml', label: 'plain', maxTargets: 4 },
        { method: 'joint-ml', calibrate: true },
      ]
      const { plain, 'joint-ml': calibrated } = inWords(
        runScenario(sceneOf({ impairments: RADIO_PRESETS[preset], methods })),
      ).methods
      expect(pairings(plain)).not.toEqual([0, 1])
      expect(pairings(calibrated)).toEqual([0, 1])
      expect(calibrated.calibration.imageDb).toBeCloseTo(RADIO_PRESETS[preset].imageDb, 0)
    },
  )

  it.each([
    [
      'a grid',
      {},
      { imageDb: 30, dcDb: 15, rippleDb: 1, amplifierBackoffDb: 8, clockPpm: 20, phaseNoiseHz: 1 },
    ],
    [
      'a full, uncentred band',
      { centred: false, edgeSubcarriers: 0 },
      { imageDb: 30, rippleDb: 1, clockPpm: 20 },
    ],
    [
      'a frame with silent symbols',
      { pattern: { tdd: 'DUD' } },
      { imageDb: 30, amplifierBackoffDb: 8, clockPpm: 20, phaseNoiseHz: 1 },
    ],
  ])('works on %s, and is on by default for a capture', (name, keys, impairments) => {
    const scenario = sceneOf({
      impairments,
      methods: ['joint-ml'],
      waveform: { centred: true, edgeSubcarriers: 14, symbols: 42, ...keys },
    })
    const { samples, transmitted } = simulateRecord(scenario, 0)
    const received = name === 'a grid' ? { grid: simulateParts(scenario, 0).received } : { samples }
    const observation = {
      waveform: scenario.waveform,
      transmitted,
      received,
      skipSymbols: 0,
      neighbours: 'unknown',
      zeroRangeM: 0,
    }
    const result = inWords(analyseObservation(observation, scenario)).methods['joint-ml']
    expect(pairings(result)).toEqual([0, 1])
    expect(result.calibration).toMatchObject({
      imageDb: expect.closeTo(30, 0),
      clockPpm: expect.closeTo(20, 0),
    })
  })

  it('finds a DC offset in a record that holds no echo', () => {
    const result = inWords(runScenario(sceneOf({ targets: [], impairments: { dcDb: 10 } }))).methods[
      'joint-ml'
    ]
    expect(result).toMatchObject({ detections: [], calibration: { dcDb: expect.closeTo(10, 0) } })
  })

  it('charts and tabulates the floors, highest first, with the figure that was measured', () => {
    const result = inWords(runScenario(sceneOf({ impairments: { imageDb: 25 } })))
    const { rows } = limitTable(result, 'joint-ml')
    expect(rows.map(([cause]) => cause)).toEqual(['Short prefix', 'QAM', 'I/Q image', 'Noise'])
    expect(rows[2]).toEqual(['I/Q image', expect.closeTo(15, 0), expect.any(Number), '25.0 dB down'])
    expect(curveTable(limitChart(result, 'joint-ml')).rows).toContainEqual([
      'Before the fit',
      rows[2][1],
      'I/Q image',
    ])
  })
})

describe('a known reflector', () => {
  const run = (reflector, seed = 1) =>
    inWords(
      runScenario(
        sceneOf({
          array: { antennas: 4, ...reflector },
          impairments: { antennaGainDb: 2, antennaPhaseDeg: 40 },
          seed,
          targets: [
            { ...target(60, 0, 20), azimuthDeg: -30 },
            { ...target(500, 40, 0), azimuthDeg: 15 },
          ],
          methods: ['dft', 'joint-ml'],
        }),
      ),
    )
  const azimuthsOf = ({ methods }) =>
    Object.values(methods).map(({ detections }) => detections.find(({ target }) => target === 1)?.azimuthDeg)

  it("gives every method the azimuth that the antennas' errors hid", () => {
    const [plain, corrected] = [{}, { reflectorRangeM: 60, reflectorAzimuthDeg: -30 }].map((reflector) =>
      [1, 2, 3, 4].map((seed) => run(reflector, seed)),
    )
    const errorOf = (results) => rms(results.flatMap(azimuthsOf).map((azimuthDeg) => azimuthDeg - 15))
    expect(errorOf(plain)).toBeGreaterThan(2)
    expect(errorOf(corrected)).toBeLessThan(0.5)
    expect(corrected[0].decisions.join()).toMatch(/antennas were corrected/)
  })

  it('is not taken from a range that holds none', () => {
    expect(run({ reflectorRangeM: 200 }).warnings.join()).toMatch(/array is not calibrated/)
  })
})
