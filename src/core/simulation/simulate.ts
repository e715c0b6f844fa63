import { byAntenna } from '../frame/frame'
import { complexes, type HeapArray, withScratch, zeros } from '../kernels/heap'
import { duplicate } from '../kernels/vector'
import { polar } from '../numeric/complex'
import { RandomStream } from '../numeric/random'
import { drawCrossSectionRatio } from '../scenario/cross-sections'
import { asSimulated, type Scenario, type Target } from '../scenario/scenario'
import { type AntennaArray, phaseStepOf } from '../waveform/array'
import { drawGrid, hideUnknown } from '../waveform/transmit'
import { echoRenderer } from '../channel/echo-models'
import { addEchoes, type Pulse } from '../channel/add-echoes'
import { hasTransmitterFlaws, radiated, receive } from '../channel/radio/signal-path'
import { modulate } from '../waveform/ofdm'
import { addStaticEchoes } from './static-echoes'
import { targetSnr } from './link-budget'
import type { Echo, Position } from '../waveform/steering'
import { recordSamples } from '../waveform/schedule'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import type { Waveform } from '../waveform/waveform'

/** Each random quantity has its own stream, so changing one part of a scene leaves the others' draws alone. */
export const STREAMS = {
  symbols: 0,
  amplitudes: 1,
  noise: 2,
  clutter: 3,
  oscillator: 4,
  placement: 5,
  sharedOscillator: 6,
  ripple: 7,
  image: 8,
  antennas: 9,
  crossSections: 10,
} as const

const HARDWARE: (keyof typeof STREAMS)[] = ['ripple', 'image', 'antennas']

/** One simulated frame, in units where the noise has power one. */
export interface Simulation {
  waveform: Waveform
  array: AntennaArray
  /** All that was sent, and the part of it that the receiver knows. */
  sent: HeapArray
  transmitted: HeapArray
  /** Each antenna's record, one after another. */
  samples: HeapArray
  /** The true echoes, in the order of the scenario's targets. */
  echoes: Echo[]
}

export function positionOf(waveform: Waveform, target: Target): Position {
  return {
    delaySamples: target.rangeM / metresPerSample(waveform),
    dopplerBins: target.velocityMps / mpsPerBin(waveform),
  }
}

/** The random streams of a frame, by their purpose. The hardware's own flaws are the same in every frame of a stack. */
function streamsOf(seed: number, trial: number): (purpose: keyof typeof STREAMS) => RandomStream {
  return (purpose) => new RandomStream(seed, HARDWARE.includes(purpose) ? 0 : trial, STREAMS[purpose])
}

export function simulate(scenario: Scenario, trial: number, pulse?: Pulse): Simulation {
  const { waveform, array, radio, impairments, echoModel } = asSimulated(scenario)
  const stream = streamsOf(scenario.seed, trial)

  const sent = complexes(waveform.subcarriers * waveform.symbols)
  drawGrid(sent, waveform, stream('symbols'))
  const transmitted = waveform.pattern?.data === 'unknown' ? duplicate(sent) : sent
  if (transmitted !== sent) hideUnknown(transmitted, waveform)

  const [amplitudes, crossSections] = [stream('amplitudes'), stream('crossSections')]
  const echoes = scenario.targets.map((target): Echo => {
    const ratio = target.class ? drawCrossSectionRatio(target.class, crossSections) : 1
    const snr = ratio * targetSnr(waveform, radio, target)
    const amplitude =
      scenario.fluctuation === 'swerling1' && !target.class
        ? amplitudes.gaussian(snr)
        : polar(Math.sqrt(snr), amplitudes.uniform(0, 2 * Math.PI))
    const bearing = array.antennas > 1 && { phaseStep: phaseStepOf(array, target.azimuthDeg ?? 0) }
    return { ...positionOf(waveform, target), amplitude, ...bearing }
  })

  pulse?.()
  const length = recordSamples(waveform)
  const samples = zeros(array.antennas * length)
  const records = byAntenna(scenario, samples)
  withScratch(() => {
    const hasStatic = impairments.leakageDb !== undefined || impairments.clutterDb !== undefined
    const meant = hasStatic || hasTransmitterFlaws(impairments) ? modulate(waveform, sent, length) : undefined
    const reference = meant && (radiated(meant, waveform, impairments, stream) ?? meant)
    const clutter = stream('clutter')
    if (reference)
      for (const record of records) addStaticEchoes(record, reference, waveform, impairments, clutter)
    const renderer = echoRenderer(
      echoModel,
      { waveform, transmitted: sent, reference },
      { exact: true, pulse },
    )
    addEchoes(samples, array.antennas, renderer, echoes, { pulse })
  })
  pulse?.()
  receive(records, waveform, impairments, stream, () => {
    if (scenario.noise) stream('noise').addNoise(samples, 1)
  })
  return { waveform, array, sent, transmitted, samples, echoes }
}
