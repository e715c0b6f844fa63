/** A simulated radio: its flaws in the order in which a signal meets them. Each is off while its key is absent. */
import { complexes, countOf, type HeapArray, withScratch } from '../../kernels/heap'
import { duplicate, fillPhasors, multiply, multiplyConjugate, scale } from '../../kernels/vector'
import { polar } from '../../numeric/complex'
import { fromDb } from '../../numeric/decibels'
import type { RandomStream } from '../../numeric/random'
import type { Impairments } from '../../scenario/impairments'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { addClicks } from '../interference/clicks'
import { stepGain } from '../interference/gain-steps'
import { addDcOffset, addTones } from '../interference/tones'
import { saturate } from './amplifier'
import { resampleFaster } from './clock'
import { quantise } from './converter'
import { addImage } from './iq-image'
import { wanderingPhase } from './phase-noise'
import { addRipple } from './ripple'

/** Gives a purpose's random stream from its start, the same each time. */
export type RadioDraws = (
  purpose: 'oscillator' | 'sharedOscillator' | 'ripple' | 'image' | 'antennas' | 'tones' | 'clicks',
) => RandomStream

export function hasTransmitterFlaws({
  amplifierBackoffDb,
  rippleDb,
  sharedPhaseNoiseHz,
}: Impairments): boolean {
  return amplifierBackoffDb !== undefined || Boolean(rippleDb || sharedPhaseNoiseHz)
}

/** The record-long stream that leaves the antenna, or nothing if it is the one that was meant. */
export function radiated(
  stream: HeapArray,
  waveform: Waveform,
  impairments: Impairments,
  draws: RadioDraws,
): HeapArray | undefined {
  if (!hasTransmitterFlaws(impairments)) return undefined
  const { amplifierBackoffDb, rippleDb, sharedPhaseNoiseHz } = impairments
  const out = duplicate(stream)
  if (amplifierBackoffDb !== undefined) saturate(out, amplifierBackoffDb)
  if (sharedPhaseNoiseHz) {
    withScratch(() =>
      multiply(
        out,
        out,
        wanderingPhase(countOf(out), waveform, sharedPhaseNoiseHz, draws('sharedOscillator')),
      ),
    )
  }
  if (rippleDb) addRipple(out, waveform, rippleDb, draws('ripple'))
  return out
}

/** Turns the echoes at each antenna into its recording, in place. The antennas share their clock and oscillator. */
export function receive(
  records: HeapArray[],
  waveform: Waveform,
  impairments: Impairments,
  draws: RadioDraws,
  addNoise: () => void,
): void {
  const { sharedPhaseNoiseHz, clockPpm, carrierOffsetHz, phaseNoiseHz } = impairments
  const { antennaGainDb = 0, antennaPhaseDeg = 0, imageDb, adcBits } = impairments
  const length = countOf(records[0])
  const turnAll = (product: typeof multiply, turning: () => HeapArray): void =>
    withScratch(() => {
      const phasors = turning()
      for (const record of records) product(record, record, phasors)
    })

  if (sharedPhaseNoiseHz)
    turnAll(multiplyConjugate, () =>
      wanderingPhase(length, waveform, sharedPhaseNoiseHz, draws('sharedOscillator')),
    )
  if (clockPpm) for (const record of records) resampleFaster(record, waveform, clockPpm)
  if (carrierOffsetHz) {
    const turn = ((2 * Math.PI) / sampleRateHz(waveform)) * carrierOffsetHz
    turnAll(multiply, () => fillPhasors(complexes(length), 0, turn))
  }
  if (phaseNoiseHz)
    turnAll(multiply, () => wanderingPhase(length, waveform, phaseNoiseHz, draws('oscillator')))
  if (records.length > 1 && (antennaGainDb || antennaPhaseDeg)) {
    const random = draws('antennas')
    for (const record of records) {
      const { re, im } = random.gaussian(2)
      scale(record, record, polar(fromDb((re * antennaGainDb) / 2), (im * antennaPhaseDeg * Math.PI) / 180))
    }
  }
  addNoise()
  stepGain(records, waveform, impairments)
  addTones(records, waveform, impairments, draws('tones'))
  addClicks(records, waveform, impairments, draws('clicks'))

  const images = imageDb === undefined ? undefined : { imageDb, random: draws('image') }
  for (const record of records) {
    if (images) addImage(record, images.imageDb, images.random)
    addDcOffset(record, waveform, impairments)
    if (adcBits !== undefined) quantise(record, adcBits)
  }
}
