/** What a scenario, a study or a tracker allows, but will not do as its author may expect. */
import { listed } from '../messages/lists'
import { counted, prefixed, significant } from '../messages/numbers'
import { distinct, note, warning } from './entry'
import { spaced } from './receivers'

const rounded = (value: number): string => significant(value, 4)
const tooFast = (velocityMps: number): string =>
  `${rounded(velocityMps)} m/s is past the unambiguous velocity of`

export const SCENES = {
  'trials-failed': distinct(
    warning<{
      count: number
      parameter: string
      value: string
      trial: number
      seed: number
      text: string
    }>(
      ({ count, parameter, value, trial, seed, text }, { key }) =>
        `${counted(count, 'trial')} failed at ${key(parameter)} = ${value}; the first is trial ${trial}, with seed ${seed}: ${text}`,
    ),
  ),
  'time-given': note<{ frames: number; intervalS: number }>(
    ({ frames, intervalS }, { key }) =>
      `Ran ${frames} frames, ${prefixed(intervalS, 's')} apart. Choose others with ${key('time.frames')} and ${key('time.intervalS')}.`,
  ),
  'points-declined': distinct(
    warning<{ parameter: string; text: string }>(
      ({ parameter, text }, { key }) =>
        `declined the frames at ${key(parameter)} = ${text}, which count as missed. Run one such frame to see why.`,
    ),
  ),
  'under-the-bound': warning(
    () => 'the RMSE counts only the targets that were found, and so falls below the bound, which counts all.',
  ),
  'range-on-comb': warning<{ rangeM: number; maxRangeM: number; rows: number }>(
    ({ rangeM, maxRangeM, rows }) =>
      `the known cells lie ${rows} subcarriers apart, so the map repeats every ${rounded(maxRangeM)} m, and ${rounded(rangeM)} m aliases.`,
  ),
  'range-aliases': warning<{ rangeM: number; maxRangeM: number; isSeen: boolean }>(
    ({ rangeM, maxRangeM, isSeen }) =>
      `${rounded(rangeM)} m is ${rangeM < maxRangeM ? 'within half a sample of' : 'past'} the unambiguous range of ${rounded(maxRangeM)} m; a fixed window sees ${isSeen ? `it at ${rounded(rangeM - maxRangeM)} m` : 'only its interference, and the closed forms do not cover it'}.`,
  ),
  'velocity-aliases': warning<{ velocityMps: number; maxVelocityMps: number; isByPattern: boolean }>(
    ({ velocityMps, maxVelocityMps, isByPattern }) =>
      `${tooFast(velocityMps)} ±${rounded(maxVelocityMps)} m/s${isByPattern ? ' that the known cells give' : ''}, and aliases.`,
  ),
  'velocity-aliases-in-some': warning<{ velocityMps: number; labels: string[]; limitsMps: number[] }>(
    ({ velocityMps, labels, limitsMps }) =>
      `${tooFast(velocityMps)} ${labels.map((label, at) => `${label} (±${rounded(limitsMps[at])} m/s)`).join(' and ')}, and aliases there.`,
  ),
  'blades-alias': warning<{ tipMps: number; maxVelocityMps: number }>(
    ({ tipMps, maxVelocityMps }) =>
      `the blades' tips move at ${rounded(tipMps)} m/s, past the unambiguous velocity of ±${rounded(maxVelocityMps)} m/s.`,
  ),
  'angle-aliases': warning<{ trueDeg: number; seenDeg: number; spacingWavelengths?: number }>(
    ({ trueDeg, seenDeg, spacingWavelengths }) =>
      `antennas ${spaced(spacingWavelengths)} see ${rounded(trueDeg)}° at ${rounded(seenDeg)}°.`,
  ),
  'ideal-echo': warning(
    () =>
      "An ideal echo is made of symbols, so the transmitter's amplifier, ripple and oscillator do not reach it.",
    () => ({ scenario: { echoModel: 'bandlimited' } }),
  ),
  'sweep-idle': warning(
    () =>
      'it has no effect, because no target is given by its cross-section or its class, and there is no terrain or isolation.',
  ),
  'first-frame-only': warning(() => 'a study runs only the first frame in each trial.'),
  'other-prefix': warning(
    () =>
      "the theory and the Cramér-Rao bound are for the scenario's own prefix. A sufficient one makes a longer frame, whose errors may lie under that bound.",
  ),
  'no-reach-theory': warning(
    () => 'theory gives no reach for this receiver. A study that sweeps the range measures it.',
  ),
  'reach-unknown': distinct(
    warning<{ leavesOut: string[] }>(
      ({ leavesOut }) =>
        `theory gives no reach, because it leaves out ${listed(leavesOut)}. A study that sweeps the range measures it.`,
    ),
  ),
  'terrain-assumed': note<{ terrain: string; gammaDb: number }>(
    ({ terrain, gammaDb }, { key }) =>
      `The reflectivity of ${terrain}, γ = ${rounded(gammaDb)} dB, is assumed. A number for ${key('site.terrain')} replaces it.`,
  ),
  /** The theory's own words on what it leaves out. */
  'theory-caveat': distinct(warning<{ text: string }>(({ text }) => text)),
  'too-few-for-tracks': warning<{ needed: number; frames: number; isSimulated: boolean }>(
    ({ needed, frames, isSimulated }, { key }) =>
      `A track needs ${needed} frames, and this run has ${frames}.${isSimulated ? ` Raise ${key('time.frames')}.` : ''}`,
    ({ isSimulated }) => (isSimulated ? undefined : { settings: { frames: 'all' } }),
  ),
  'tracks-lost': warning<{ isSimulated: boolean }>(
    ({ isSimulated }, { key, setting }) =>
      `most frames' strongest detection joins no track, because its range does not change as its velocity says. ${isSimulated ? `Shorten ${key('time.intervalS')}` : `Check that ${setting('framePeriod')} gives the frames' true times`}, or raise ${key('tracker.accelerationMps2')}.`,
  ),
}
