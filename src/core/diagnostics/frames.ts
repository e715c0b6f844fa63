/** What is wrong with single frames. */
import { counted, significant } from '../messages/numbers'
import { note, warning } from './entry'

const samplesOf = (count: number): string => counted(Math.round(Math.abs(count)), 'sample')
const slides = (samples: number): string =>
  `the echoes slide by ${significant(samples, 2)} samples in a frame`

/** Without `samples`, the echoes are out of sight on one side. */
type Jump = { symbol: number; atSample?: number; samples?: number }

function jumpText({ symbol, atSample, samples }: Jump): string {
  const place = `near ${atSample === undefined ? '' : `sample ${atSample}, at `}symbol ${symbol}`
  if (samples === undefined)
    return `the echoes are there on only one side of a point ${place}: samples lost there, or something else was sent on the other side.`
  return `samples ${samples < 0 ? 'lost' : 'repeated or inserted'} ${place}: from there on every echo comes ${samplesOf(samples)} ${samples < 0 ? 'early' : 'late'}.`
}

export const FRAMES = {
  silent: warning(() => 'the received frame is all zero.'),
  'not-finite': warning<{ place: string; value: string }>(
    ({ place, value }) => `${place} (counting from 0) is ${value}.`,
  ),
  cut: warning<{ atSample: number }>(
    ({ atSample }) =>
      `the frame is cut at sample ${atSample}, by samples lost there or by the end of the file.`,
  ),
  'zero-filled': warning<{ atSample: number; count: number }>(
    ({ atSample, count }) =>
      `samples lost at sample ${atSample}: ${count} in a row are zero, as a driver fills an overflow.`,
  ),
  jump: warning<Jump>(jumpText),
  'maybe-jump': warning<Jump>(
    (jump) =>
      `unless paths beat against each other, some targets are ghosts, because of this: ${jumpText(jump)}`,
  ),
  'frame-unmatched': warning<{ matching: number }>(
    ({ matching }) =>
      `nothing matches TX here, though frame ${matching} does. The transmitter was silent or sent other symbols, or the frames are out of step.`,
  ),
  'frame-shifted': warning<{ against: number; samples: number; longCpPeriod?: number }>(
    ({ against, samples, longCpPeriod }, { key }) => {
      const byPrefixes = `each frame is taken to have its long prefixes at the same symbols, which in an unbroken signal needs ${key('waveform.symbols')} to be a multiple of ${longCpPeriod}`
      const usual = `${samples < 0 ? 'samples lost before it' : 'the frame period is longer'}, or two clocks differ`
      return `against frame ${against}, every echo comes ${samplesOf(samples)} ${samples < 0 ? 'early' : 'late'}: ${longCpPeriod ? byPrefixes : usual}. Its ranges are off by as much.`
    },
    () => ({ settings: { lock: true } }),
  ),
  'lock-slipped': warning<{ samples: number }>(
    ({ samples }) =>
      `against the frame before, it begins ${samplesOf(samples)} ${samples < 0 ? 'early: samples lost since that one began' : 'late: the frames have gaps, or most of one was lost'}, or another path is now the strongest, and ranges count from that one. The lock follows it; times leave out any loss.`,
  ),
  'prefix-length': warning<{ samples: number; each: number; cpSamples: number }>(
    ({ samples, each }) => `${slides(samples)}, or ${each} in each symbol.`,
    ({ cpSamples }) => ({ scenario: { 'waveform.cpSamples': cpSamples } }),
  ),
  'rate-slide': warning<{ samples: number; sampleRateHz: number }>(
    ({ samples, sampleRateHz }, { setting }) =>
      `${slides(samples)}, as if the sample rate were about ${significant(sampleRateHz, 5)} Hz. Check it, and give it with ${setting('sampleRateHz')}.`,
  ),
  'clock-slide': warning<{ samples: number; clockPpm: number }>(
    ({ samples, clockPpm }) =>
      `${slides(samples)}, as if two radios' clocks were ${significant(clockPpm, 2)} ppm apart.`,
  ),
  clipped: warning<{ share: number }>(
    ({ share }) =>
      `${share < 1e-3 ? 'up to 0.1' : `about ${significant(100 * share, 1)}`}% of the I and Q values are clipped, which raises the floor and makes ghosts.`,
  ),
  'gain-step': warning<{ decibels: number; symbol: number }>(
    ({ decibels, symbol }) =>
      `the strongest echo ${decibels > 0 ? 'rises' : 'falls'} by ${significant(Math.abs(decibels), 2)} dB at once, near symbol ${symbol}, which makes ghosts at its range. Record with a fixed gain, not an automatic one.`,
  ),
  'declared-gaps': note<{ count: number; atSample: number; lostSamples?: number }>(
    ({ count, atSample, lostSamples = 'an unknown number' }) =>
      `the recording declares samples lost: ${lostSamples} before sample ${atSample}${count > 1 ? `, and ${counted(count - 1, 'more gap')}` : ''}. Frames with a hole are skipped.`,
  ),
}
