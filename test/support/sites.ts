import { RandomStream } from '../../src/core/numeric/random'
import { reachStudy } from '../../src/core/study/reach-study'
import { runTrials } from '../../src/core/study/run-trials'
import { methodStatistics } from '../../src/core/study/statistics'
import { parseScenario } from '../../src/shared/schema/scenario'

/** A small frame on a mast. Odd seeds have ground. */
export function randomSite(seed: number) {
  const random = new RandomStream(seed, 24)
  const between = (low: number, high: number) => random.uniform(low, high)
  const oneOf = <Value>(...values: Value[]) => values[Math.floor(between(0, values.length))]
  const carrierHz = oneOf(2.6e9, 3.5e9, 4.9e9)
  const mpsPerBin = 1.5e8 / (carrierHz * 28 * 35.7e-6)
  return parseScenario({
    seed,
    waveform: {
      carrierHz,
      spacingHz: 30e3,
      subcarriers: 64,
      symbols: 28,
      cpSamples: 5,
      centred: true,
      edgeSubcarriers: 6,
      constellation: oneOf('QPSK', '16-QAM', '64-QAM'),
      pattern: oneOf(undefined, undefined, { tdd: 'SD', specialSymbols: 8 }),
    },
    echoModel: 'bandlimited',
    array: { antennas: oneOf(1, 1, 1, 2) },
    site: {
      heightM: between(10, 40),
      tiltDeg: between(-5, 5),
      beamwidthDeg: 65,
      verticalBeamwidthDeg: between(15, 60),
      ...(seed % 2 === 1 && {
        terrain: oneOf('farmland', 'forest', 'suburb', 'city'),
        windMps: between(0, 12),
      }),
    },
    radio: {
      txPowerDbm: between(36, 49),
      txGainDbi: 17,
      rxGainDbi: 17,
      noiseFigureDb: 5,
      isolationDb: between(110, 150),
    },
    detector: { pfa: 1e-6, window: oneOf('rectangular', 'hann'), clutter: oneOf(undefined, 'adaptive') },
    targets: [
      {
        rangeM: 500,
        velocityMps: oneOf(-1, 1) * between(1.5, 4) * mpsPerBin,
        azimuthDeg: between(-30, 30),
        heightM: between(30, 150),
        ...oneOf<object>({ class: 'small-drone' }, { class: 'large-drone' }, { rcsM2: 0.1 }),
      },
    ],
    methods: ['dft', 'sic-dft', 'joint-ml'],
  })
}

/** The share of trials in which a method finds the weakest target at a range. */
export function foundAt(scenario, entry, rangeM: number, trials: number): number {
  const tally = runTrials(reachStudy(scenario, entry, rangeM, trials), rangeM, [0, trials])
  if (tally.failed > 0) throw new Error(tally.failures[0].message)
  return methodStatistics(tally.methods[0], trials).targetPd[0].value
}
