import { expect, test } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { parseScenario } from '../../src/shared/schema/scenario'

// The ground's first cells are 70 dB over the noise, and stand out of those behind them.
const mast = {
  waveform: { carrierHz: 4.9e9, spacingHz: 60e3, subcarriers: 192, symbols: 42, cpSamples: 14 },
  site: { heightM: 18, terrain: 'suburb', windMps: 2 },
  radio: { txPowerDbm: 37, txGainDbi: 12, rxGainDbi: 12 },
  detector: { pfa: 1e-7 },
  targets: [{ rangeM: 800, velocityMps: 110, heightM: 70, rcsM2: 1 }],
  methods: ['joint-ml'],
}

test.each([1, 2, 3, 4, 5, 6])(
  'the ground under a mast is taken for no points and no flaw (seed %i)',
  (seed) => {
    const { methods, diagnostics } = runScenario(parseScenario({ ...mast, seed }))
    expect(methods['joint-ml'].missed).toEqual([])
    expect(diagnostics.flatMap(({ code, methods }) => (methods ? code : []))).toEqual(['ground'])
  },
)
