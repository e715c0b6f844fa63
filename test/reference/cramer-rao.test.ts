import { describe, expect, it } from 'vitest'
import { cramerRao } from '../../src/core/theory/cramer-rao'
import { pythonWith } from '../support/programs'
import { scene } from '../support/scenes'

const python = pythonWith('numpy', 'scipy')

/** Each target is [delay in samples, Doppler in bins, phase]. */
const CASES = [
  { name: 'one far target', targets: [[82.2, 2.1, 0]] },
  { name: 'an echo that outlasts the record', targets: [[900.3, 2.1, 0]] },
  {
    name: 'a distant pair',
    targets: [
      [61.4, 2.1, 0],
      [82.2, -3.3, 1],
    ],
  },
  {
    name: 'a close pair on one tap',
    targets: [
      [61.1, 2.1, 0],
      [61.4, 2.1, 1],
    ],
  },
  {
    name: 'a close pair on two taps',
    targets: [
      [61.3, 2.1, 0],
      [61.8, 2.2, 2.5],
    ],
  },
  {
    name: 'a close pair in Doppler',
    targets: [
      [61.3, 2.1, 0],
      [61.3, 2.5, 0.4],
    ],
  },
  {
    name: 'a close three in a centred band',
    centred: true,
    targets: [
      [40.1, 0, 0],
      [40.8, 0.3, 2],
      [41.2, -0.6, 4],
    ],
  },
  {
    name: 'unused subcarriers',
    centred: true,
    edge: 14,
    targets: [
      [61.1, 2.1, 0],
      [61.9, 2.1, 1],
    ],
  },
  {
    name: 'a bandlimited pair',
    bandlimited: true,
    centred: true,
    edge: 10,
    targets: [
      [61.3, 2.1, 0],
      [61.8, 2.1, 1],
    ],
  },
]

/** The reference's bound for each case, averaged over some frames of QPSK. */
const SCRIPT = `
import json, sys
import numpy as np
from model import *
rng, bounds = np.random.default_rng(1), []
for case in json.loads(sys.argv[1]):
    w, edge, frames = Waveform(centred=case.get("centred", False)), case.get("edge", 0), []
    echo = bandlimited_echo if case.get("bandlimited") else ideal_echo
    for _ in range(6):
        S = qam(w, 4, rng)
        S[:edge] = S[w.N - edge:] = 0
        # The reference's bandlimited phase is zero at sample 0, and ours in the middle of the first window.
        origin = (w.cp + (w.N - 1) / 2) / (w.M * w.Ns) if case.get("bandlimited") else 0
        targets = [(d, f, np.exp(1j * (p - 2 * np.pi * f * origin))) for d, f, p in case["targets"]]
        frames.append(cramer_rao(echo, w, S, targets))
    bounds.append(np.mean(frames, 0).tolist())
print(json.dumps(bounds))
`

describe.skipIf(!python)("the Cramér-Rao bound matches NumPy's, which differentiates whole records,", () => {
  const expected = python ? JSON.parse(python('-c', SCRIPT, JSON.stringify(CASES))) : []

  it.each(CASES.map((each, index) => ({ ...each, index })))('for $name', (each) => {
    const { waveform } = scene({ waveform: { centred: !!each.centred, edgeSubcarriers: each.edge ?? 0 } })
    const sources = each.targets.map(([delaySamples, dopplerBins]) => ({ delaySamples, dopplerBins, snr: 1 }))
    const phases = each.targets.map(([, , phase]) => phase)
    const bounds = cramerRao(waveform, each.bandlimited ? 'bandlimited' : 'ideal', sources, [phases])
    bounds.forEach(({ delay, doppler }, index) => {
      const [wantDelay, wantDoppler] = expected[each.index][index]
      const errors = [delay / wantDelay, doppler / wantDoppler].map((ratio) => Math.abs(Math.sqrt(ratio) - 1))
      expect(Math.max(...errors)).toBeLessThan(0.01)
    })
  })
})
