/** Brings a frame from another radio into step with what was sent, by its strongest path. */
import { frameSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import { MAX_DRIFT, MOST_LEAD, type PathFit, type PathFitter } from './path-fit'

/** How to read a frame so that its strongest path is at zero delay and frequency. */
export interface Timing {
  /** In samples of the file. */
  start: number
  offsetHz: number
  /** How much faster the receiver samples than it should, as a fraction. */
  clock: number
}

export interface Locked extends Timing {
  /** The path's power over the noise, in one cell. */
  snr: number
  /** The standard deviation of the clock as this frame alone measures it. */
  clockStd: number
  /** How early to cut the frame, so that paths which come before this one lie in the prefix and do not wrap round. */
  leadSamples: number
}

export interface LockedReading {
  waveform: Waveform
  fitter: PathFitter
  /** File samples for each sample of the waveform, by the nominal rates. */
  step: number
  read(timing: Timing, count: number): Float64Array
  /** The clock that an earlier frame's start implies, and those that the carrier suggests. */
  measuredClock?(timing: Timing): number
  likelyClocks(timing: Timing): number[]
}

const PASSES = 3
/** Noise that is measured on a few cells differs clearly by this factor. */
const CLEARLY = 2
/** A pass that corrects less than this many subcarriers saw too little leakage between them to need another. */
const SETTLED_OFFSET = 0.005
/** Such a clock is taken if the frame's own measure lies within this many standard deviations of it. */
const AGREEMENT = { measured: 4, likely: 2.5 }

/**
 * `guess` must be right to a third of a subcarrier, and to a few samples at the middle of the frame. A lock on an alias
 * of the offset leaks the other cells into the known ones. Where that may be all of the noise, the next alias is tried.
 */
export function lockFrame(reading: LockedReading, guess: Timing): Locked {
  const { apart, ...locked } = lockNear(reading, guess)
  const { waveform, fitter, read } = reading
  const { aliasStep } = fitter
  if (!aliasStep || (locked.snr * (Math.PI * aliasStep * waveform.subcarriers) ** 2) / 3 > CLEARLY)
    return locked
  const rival = {
    ...locked,
    offsetHz: locked.offsetHz - Math.sign(apart) * aliasStep * sampleRateHz(waveform),
  }
  const { power, noise } = fitter.fit(read(rival, frameSamples(waveform)), 0, 1, true)
  return power / noise > CLEARLY * locked.snr ? lockNear(reading, rival, true) : locked
}

function lockNear(
  { waveform, fitter, step, read, measuredClock, likelyClocks }: LockedReading,
  guess: Timing,
  isTuned = false,
): Locked & Pick<PathFit, 'apart'> {
  const frame = frameSamples(waveform)
  const reach = Math.min(waveform.subcarriers / 4, 3 + (MAX_DRIFT * frame) / 2)
  let [timing, clockStd, snr, leadSamples, apart] = [guess, Infinity, 0, 0, 0]
  for (let pass = 0; pass < PASSES; pass++) {
    const fit = fitter.fit(read(timing, frame), 0, reach, isTuned)
    apart = fit.apart
    const offsetHz = fit.cyclesPerSample * sampleRateHz(waveform)
    timing = {
      start: timing.start + fit.delaySamples * step * (1 + timing.clock),
      offsetHz: timing.offsetHz + offsetHz,
      clock: (1 + timing.clock) * (1 + fit.drift) - 1,
    }
    clockStd = fit.driftStd
    const usual = MOST_LEAD * (waveform.cpSamples || waveform.subcarriers / 4)
    leadSamples = Math.ceil(Math.min(2 * fit.precursorSamples, Math.max(usual, fit.precursorSamples)))
    snr = fit.power / fit.noise || 0
    const moved = Math.abs(fit.delaySamples) + Math.abs(fit.drift) * frame
    if (Math.abs(offsetHz) < SETTLED_OFFSET * waveform.spacingHz && moved < 0.5 + waveform.cpSamples / 8)
      break
  }
  const agrees = (clock: number, deviations: number): boolean =>
    Math.abs(clock) <= MAX_DRIFT && Math.abs(clock - timing.clock) <= deviations * clockStd
  const measured = measuredClock?.(timing) ?? NaN
  const clock = agrees(measured, AGREEMENT.measured)
    ? measured
    : (likelyClocks(timing).find((likely) => agrees(likely, AGREEMENT.likely)) ?? timing.clock)
  // The middles of the frame and of the band were measured best, so they stay where they are.
  return {
    ...timing,
    apart,
    snr,
    clockStd,
    leadSamples,
    clock,
    offsetHz: timing.offsetHz + (clock - timing.clock) * fitter.middleFrequency * sampleRateHz(waveform),
    start: timing.start + ((timing.clock - clock) * step * frame) / 2,
  }
}
