import { expect, it } from 'vitest'
import { RandomStream } from '../../src/core/numeric/random'
import { runTrial } from '../../src/core/study/run-trial'
import { targetBounds } from '../../src/core/theory/predict'
import { parseScenario } from '../../src/shared/schema/scenario'
import { panel } from '../support/arrays'
import { range, rms } from '../support/numbers'

const DEGREE = Math.PI / 180

it.each([-25, 0])(
  'on a panel of 4 × 8 at %i dB, joint-ml is within 1.2 of the bound on both angles',
  (snrDb) => {
    const random = new RandomStream(21, snrDb)
    const trials = range(200).map((seed) => {
      const [rangeM, azimuthDeg, elevationDeg] = [
        random.uniform(150, 1100),
        random.uniform(-55, 55),
        random.uniform(0, 35),
      ]
      const heightM = 30 + rangeM * Math.sin(elevationDeg * DEGREE)
      const scenario = parseScenario({
        waveform: { symbols: 16 },
        array: { positionsWavelengths: panel(4, 8) },
        site: { heightM: 30, tiltDeg: 6 },
        targets: [{ rangeM, velocityMps: random.uniform(-60, 60), azimuthDeg, heightM, snrDb }],
        methods: ['joint-ml'],
        seed: seed + 1000 * Math.abs(snrDb),
      })
      const found = runTrial(scenario, 0)[0].detections.find(({ target }) => target === 0)
      return { truth: { azimuthDeg, elevationDeg }, found, bound: targetBounds(scenario)[0] }
    })
    for (const [angle, stated, bound] of [
      ['azimuthDeg', 'azimuthStdDeg', 'crbAzimuthDeg'],
      ['elevationDeg', 'elevationStdDeg', 'crbElevationDeg'],
    ]) {
      const error = rms(trials.map(({ truth, found }) => found![angle] - truth[angle]))
      const overBound = error / rms(trials.map((trial) => trial.bound[bound]))
      const overError = rms(trials.map(({ found }) => found![stated])) / error
      console.log(
        `${snrDb} dB, ${angle}: RMSE ${overBound.toFixed(2)} of the bound, deviations ${overError.toFixed(2)} of the RMSE`,
      )
      expect(overBound).toBeLessThan(1.2)
      expect(Math.abs(overError - 1)).toBeLessThan(0.2)
    }
  },
)
