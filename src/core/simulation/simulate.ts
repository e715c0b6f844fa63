import { byAntenna } from '../frame/frame'
import { directionTo } from '../geometry/direction'
import type { Station } from '../geometry/site'
import { complexes, type HeapArray, withScratch, zeros } from '../kernels/heap'
import { addScaled, duplicate } from '../kernels/vector'
import { polar } from '../numeric/complex'
import { fromDb } from '../numeric/decibels'
import { RandomStream } from '../numeric/random'
import { drawCrossSectionRatio } from '../scenario/cross-sections'
import { hasSite } from '../scenario/impairments'
import { asSimulated, type Scenario, type Target } from '../scenario/scenario'
import { drawGrid, hideUnknown } from '../waveform/transmit'
import { echoRenderer } from '../channel/echo-models'
import { addEchoes, type Pulse } from '../channel/add-echoes'
import { addOtherCell } from '../channel/interference/other-cell'
import { scatterersAlong } from '../fitting/objects/body'
import { addBlades } from '../fitting/objects/rotor'
import { hasTransmitterFlaws, radiated, receive } from '../channel/radio/signal-path'
import { modulate } from '../waveform/ofdm'
import { drawGround } from './ground'
import { addGroundEchoes } from './ground-echoes'
import { targetSnr } from './link-budget'
import type { Echo, Position } from '../waveform/steering'
import { frameSeconds, recordSamples } from '../waveform/schedule'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { sampleRateHz, type Waveform } from '../waveform/waveform'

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
  objects: 11,
  tones: 12,
  clicks: 13,
  otherCell: 14,
} as const

const HARDWARE: (keyof typeof STREAMS)[] = ['ripple', 'image', 'antennas']

/** One simulated frame, in units where the noise has power one. */
export interface Simulation extends Station {
  waveform: Waveform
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

/** Adds leakage and the ground. They stay from frame to frame of a stack, whose frames follow without a gap. */
function addSite(
  records: HeapArray[],
  stream: HeapArray,
  scenario: Scenario,
  trial: number,
  pulse?: Pulse,
): void {
  const { waveform, impairments } = scenario
  const { leakageDb, clutterDb, clutterSeed = scenario.seed, clutterTimeS = 0 } = impairments
  const random = new RandomStream(clutterSeed, 0, STREAMS.clutter)
  for (const record of records) {
    const phase = random.uniform(0, 2 * Math.PI)
    if (leakageDb !== undefined) addScaled(record, stream, polar(Math.sqrt(fromDb(leakageDb)), phase))
  }
  if (clutterDb === undefined) return
  const clock = { startS: clutterTimeS + trial * frameSeconds(waveform), rateHz: sampleRateHz(waveform) }
  withScratch(() =>
    addGroundEchoes(records, stream, drawGround(scenario, fromDb(clutterDb), random), clock, pulse),
  )
}

export function simulate(scenario: Scenario, trial: number, pulse?: Pulse): Simulation {
  const { waveform, array, site, radio, impairments, echoModel } = asSimulated(scenario)
  const stream = streamsOf(scenario.seed, trial)

  const sent = complexes(waveform.subcarriers * waveform.symbols)
  drawGrid(sent, waveform, stream('symbols'))
  const transmitted = waveform.pattern?.data === 'unknown' ? duplicate(sent) : sent
  if (transmitted !== sent) hideUnknown(transmitted, waveform)

  const [amplitudes, crossSections] = [stream('amplitudes'), stream('crossSections')]
  const echoes = scenario.targets.map((target): Echo => {
    const ratio = target.class ? drawCrossSectionRatio(target.class, crossSections) : 1
    const snr = ratio * targetSnr(waveform, radio, target, site)
    const amplitude =
      scenario.fluctuation === 'swerling1' && !target.class
        ? amplitudes.gaussian(snr)
        : polar(Math.sqrt(snr), amplitudes.uniform(0, 2 * Math.PI))
    return { ...positionOf(waveform, target), amplitude, direction: directionTo(scenario, target) }
  })

  pulse?.()
  const length = recordSamples(waveform)
  const samples = zeros(array.antennas * length)
  const records = byAntenna(scenario, samples)
  withScratch(() => {
    const meant =
      hasSite(impairments) || hasTransmitterFlaws(impairments) ? modulate(waveform, sent, length) : undefined
    const reference = meant && (radiated(meant, waveform, impairments, stream) ?? meant)
    if (reference) addSite(records, reference, scenario, trial, pulse)
    const renderer = echoRenderer(
      echoModel,
      { waveform, transmitted: sent, reference },
      { exact: true, pulse },
    )
    const random = stream('objects')
    const scatterers = scenario.targets.flatMap(({ lengthM, rotors }, index) => {
      if (rotors) addBlades(records, renderer, echoes[index], rotors, waveform, random)
      return lengthM ? scatterersAlong(echoes[index], lengthM, waveform, random) : echoes[index]
    })
    addEchoes(samples, array.antennas, renderer, scatterers, { pulse })
  })
  addOtherCell(records, waveform, scenario, impairments, stream('otherCell'))
  pulse?.()
  receive(records, waveform, impairments, stream, () => {
    if (scenario.noise) stream('noise').addNoise(samples, 1)
  })
  return { waveform, array, site, sent, transmitted, samples, echoes }
}
