import { describe, expect, it } from 'vitest'
import { apertureOf } from '../../src/core/geometry/aperture'
import { directionAlong } from '../../src/core/geometry/direction'
import { sourcesOf } from '../../src/core/theory/closed-forms'
import { cramerRao } from '../../src/core/theory/cramer-rao'
import { targetBounds } from '../../src/core/theory/predict'
import { parseScenario } from '../../src/shared/schema/scenario'
import { pythonWith } from '../support/programs'

const python = pythonWith('numpy', 'scipy')

/** Each target is [delay in samples, Doppler in bins, phase step, phase]. `mask` is NumPy's, in rows k and symbols l. */
const CASES = [
  { name: 'DDDSU', pattern: { tdd: 'DDDSU' }, mask: 'l < 52', targets: [[61.3, 2.1, 0, 0]] },
  {
    name: 'a close pair on PRS',
    pattern: { prsComb: 4, data: 'none' },
    mask: '(k % 4 == np.array([0, 2, 1, 3])[l % 14 % 4]) & (l % 14 < 12)',
    targets: [
      [61.1, 2.1, 0, 0],
      [61.4, 2.4, 0, 1],
    ],
  },
  {
    name: 'TRS',
    pattern: { trsPeriodSlots: 4, data: 'none' },
    mask: '(k % 4 == 0) & np.isin(l % 56, [4, 8, 18, 22])',
    targets: [[20.3, 1.1, 0, 0]],
  },
  {
    name: 'two targets in one cell of four antennas',
    antennas: 4,
    mask: 'l >= 0',
    targets: [
      [61.1, 2.1, 0.2, 0],
      [61.1, 2.1, 1.2, 1],
    ],
  },
]

const SCRIPT = `
import json, sys
import numpy as np
from model import *
rng, bounds, h = np.random.default_rng(1), [], 1e-5
for case in json.loads(sys.argv[1]):
    w, antennas, frames = Waveform(), case.get("antennas", 1), []
    k, l = np.ogrid[: w.N, : w.M]
    axes = 3 if antennas > 1 else 2
    for _ in range(6):
        S, columns = qam(w, 4, rng) * eval(case["mask"]), []
        for *place, phase in case["targets"]:
            echo = lambda d, f, step: np.kron(np.exp(1j * (phase + step * np.arange(antennas))), ideal_echo(w, S, d, f))
            a = echo(*place)
            columns += [(echo(*(place + h * axis)) - a) / h for axis in np.eye(3)[:axes]] + [a, 1j * a]
        J = np.array(columns)
        frames.append(np.diag(np.linalg.inv(2 * (J.conj() @ J.T).real)).reshape(-1, axes + 2)[:, :axes])
    bounds.append(np.mean(frames, 0).tolist())
print(json.dumps(bounds))
`

describe.skipIf(!python)("the bound for a resource map or an array matches NumPy's", () => {
  const expected = python ? JSON.parse(python('-c', SCRIPT, JSON.stringify(CASES))) : []

  it.each(CASES.map((each, index) => ({ ...each, index })))(
    'for $name',
    ({ pattern, antennas, targets, index }) => {
      const { waveform, array } = parseScenario({ waveform: { pattern }, array: { antennas } })
      const aperture = apertureOf({ array })
      const sources = targets.map(([delaySamples, dopplerBins, phaseStep]) => ({
        delaySamples,
        dopplerBins,
        direction: antennas > 1 ? directionAlong(aperture, [0, phaseStep / Math.PI, 0]) : undefined,
        snr: 1,
      }))
      cramerRao(waveform, 'ideal', sources, [targets.map((target) => target[3])]).forEach(
        ({ delay, doppler, turn }, target) => {
          // A beamwidth is 2π / antennas of phase step.
          const variances = [
            delay,
            doppler,
            ...turn.map(([beams]) => beams * ((2 * Math.PI) / antennas) ** 2),
          ]
          const wanted = expected[index][target]
          expect(variances).toHaveLength(wanted.length)
          variances.forEach((variance, axis) =>
            expect(Math.abs(Math.sqrt(variance / wanted[axis]) - 1)).toBeLessThan(0.02),
          )
        },
      )
    },
  )
})

it('the bound on a lone azimuth is that of a uniform line', () => {
  const scenario = parseScenario({
    array: { antennas: 8 },
    targets: [{ rangeM: 300, azimuthDeg: 40, snrDb: -10 }],
  })
  const energy = sourcesOf(scenario)[0].snr * 64 * 137
  const radians = Math.sqrt(6 / (energy * 8 * (8 ** 2 - 1))) / (Math.PI * Math.cos((40 * Math.PI) / 180))
  expect(targetBounds(scenario)[0].crbAzimuthDeg).toBeCloseTo((radians * 180) / Math.PI, 5)
})
