/** What is wrong with one frame, in words that name the cause. */
import { findJump, type Jump } from '../../core/capture/jumps'
import { gainStepOf, shiftSince } from '../../core/capture/profiles'
import { MAX_DRIFT } from '../../core/capture/path-fit'
import { otherLongPrefixes } from '../../core/capture/prefixes'
import { driftsRatherThan } from '../../core/capture/sharpness'
import { creepOf, slideOf } from '../../core/capture/slide'
import { type Recorded, type Survey, surveyOf } from '../../core/capture/survey'
import { wrap } from '../../core/numeric/scalar'
import { frameSamples, symbolStart } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { counted, significant } from '../../shared/text/numbers'
import type { Capture, RawFrame } from './capture'
import { SampleCapture } from './sample-capture'

export interface Looked {
  frame: RawFrame
  survey: Survey & { antenna: number }
}

/** A slide of fewer samples in a frame may be the rounding of whole lags. */
const SLIDE_SAMPLES = 2
/** One of fewer than this leaves a map's peaks and sidelobes much as they were. */
const CREEP_SAMPLES = 0.6
/** The symbols at each end of a frame that are compared, which no long prefix of a standard divides. */
const END_SYMBOLS = 6

export function longPrefixAdvice(fitting: Waveform, stated: Waveform): string {
  const keys = (['longCpExtraSamples', 'longCpPeriod', 'firstSymbol'] as const).filter(
    (key) => fitting[key] !== stated[key],
  )
  const values = keys.map((key) => `waveform.${key} to ${fitting[key]}`).join(' and ')
  const { longCpExtraSamples: extra, longCpPeriod, firstSymbol } = fitting
  const first = (longCpPeriod - (firstSymbol % longCpPeriod)) % longCpPeriod
  const finding =
    extra === 0
      ? 'no prefix is longer than the others'
      : `every ${longCpPeriod}th prefix, from symbol ${first}, is ${counted(extra, 'sample')} longer than the others`
  return `${finding}, unlike in the waveform (waveform.longCpExtraSamples). Set ${values}.`
}

/** How much later the echoes are at the end of a frame than at its beginning, if they have plainly moved. */
function movedWithin({ profiles, echo }: Survey): number | undefined {
  return echo === 'found'
    ? shiftSince(profiles.slice(0, END_SYMBOLS), profiles.slice(-END_SYMBOLS))
    : undefined
}

/** Of some other waveforms, the one under which the strongest path is clearly strongest, and stays in place. */
function betterWaveform(recorded: Recorded, survey: Survey, others: Waveform[]): Waveform | undefined {
  const fits = others
    .map((other) => ({ other, tried: surveyOf({ ...recorded, waveform: other }) }))
    .filter(
      ({ other, tried }) =>
        tried.share > 1.1 * survey.share &&
        movedWithin(tried) === undefined &&
        !findJump({ ...recorded, waveform: other }, tried),
    )
  return fits.sort((a, b) => b.tried.share - a.tried.share)[0]?.other
}

/** The pattern of long prefixes that explains a jump, or small ones that add up over the frame. */
function fittingPrefixes(recorded: Recorded, survey: Survey, jump?: Jump): Waveform | undefined {
  const { waveform, received } = recorded
  if ('grid' in received) return undefined
  if (jump?.samples !== undefined) {
    const isNear = ({ longCpPeriod, firstSymbol }: Waveform): boolean =>
      [-1, 0, 1].some((step) => (firstSymbol + jump.symbol + step) % longCpPeriod === 0)
    const others = otherLongPrefixes(waveform, jump.samples).filter(
      (other) => isNear(other) || isNear(waveform),
    )
    const { longCpExtraSamples, longCpPeriod } = waveform
    const later = (jump.samples === longCpExtraSamples ? [-1, 0, 1] : []).map((step) => ({
      ...waveform,
      firstSymbol: wrap(step - jump.symbol, 0, longCpPeriod),
    }))
    return betterWaveform(recorded, survey, [...others, ...later])
  }
  const moved = movedWithin(survey)
  if (moved === undefined || Math.abs(moved) < SLIDE_SAMPLES) return undefined
  const explains = (other: Waveform): boolean =>
    Math.abs(frameSamples(other) - frameSamples(waveform) - moved) <=
    1 + Math.max(other.longCpExtraSamples, waveform.longCpExtraSamples)
  const fitting = betterWaveform(recorded, survey, otherLongPrefixes(waveform).filter(explains))
  return fitting && !driftsRatherThan(recorded, survey, fitting) ? fitting : undefined
}

function jumpText(capture: Capture, { frame }: Looked, jump: Jump): string {
  const { waveform, step, settings, rx } = capture
  const { startSample } = frame
  const place = `near ${startSample === undefined ? '' : `sample ${Math.round(startSample + step * symbolStart(waveform, jump.symbol))}, at `}symbol ${jump.symbol}`
  if (jump.samples === undefined)
    return `the echoes are there on only one side of a point ${place}: samples lost there, or something else was sent on the other side`
  const size = counted(Math.round(Math.abs(jump.samples) * step), 'sample')
  const later =
    settings.lock || settings.bursts || rx.layout.frames || capture.frameCount <= frame.index + 1
      ? ''
      : ', in later frames too unless --lock follows them'
  return jump.samples < 0
    ? `samples lost ${place}: from there on every echo comes ${size} early${later}`
    : `samples repeated or inserted ${place}: from there on every echo comes ${size} late${later}`
}

interface Timed {
  jump?: Jump
  fitting?: Waveform
}

function timed(recorded: Recorded, survey: Survey): Timed {
  const jump = findJump(recorded, survey)
  return { jump, fitting: fittingPrefixes(recorded, survey, jump) }
}

/** A lock takes much of a small jump, or of a long prefix, for drift. So a clock that the carrier does not bear out is looked behind. */
function withoutDrift(capture: Capture, { frame, survey }: Looked): Timed | undefined {
  if (!frame.lock || !(capture instanceof SampleCapture)) return undefined
  const { waveform, settings } = capture
  const tied = (settings.frequencyOffsetHz - frame.lock.carrierOffsetHz) / waveform.carrierHz
  if (Math.abs(1e-6 * frame.lock.clockPpm - tied) * frameSamples(waveform) < 0.25) return undefined
  const recorded = capture.recorded(capture.read(frame.index, tied), survey.antenna)
  const { jump, fitting } = timed(recorded, surveyOf(recorded))
  // Long prefixes can stand in for a true drift, but less well than the lock did.
  const isBetter = fitting && surveyOf({ ...recorded, waveform: fitting }).share > survey.share
  return { jump, fitting: isBetter ? fitting : undefined }
}

/** A break in the frame's timing is damage if it is plain, and otherwise a doubt. */
export function timingFault(capture: Capture, looked: Looked): { damage?: string; doubt?: string } {
  const recorded = capture.recorded(looked.frame, looked.survey.antenna)
  const [asRead, behind] = [timed(recorded, looked.survey), withoutDrift(capture, looked)]
  const [jump, fitting] = [asRead.jump ?? behind?.jump, behind?.fitting ?? asRead.fitting]
  const text = fitting ? longPrefixAdvice(fitting, capture.waveform) : jump && jumpText(capture, looked, jump)
  if (!text) return {}
  const { name } = capture.rx
  if (fitting || jump?.isPlain) return { damage: `${name}: ${text}` }
  return {
    doubt: `${name}: unless paths beat against each other, some targets are ghosts, because of this: ${text}`,
  }
}

/** Echoes that slide faster than their Doppler allows show that the symbols are not as long as the waveform says. */
export function slideWarnings({ waveform, step, rx }: Capture, { frame, survey }: Looked): string[] {
  const byMotion = (-survey.dopplerBin * sampleRateHz(waveform)) / waveform.carrierHz
  const past = (least: number, slope?: number): number | undefined =>
    slope !== undefined && Math.abs(slope * waveform.symbols - byMotion) >= least ? slope : undefined
  const slide =
    past(SLIDE_SAMPLES, slideOf(survey.profiles)) ??
    (survey.echo === 'found' ? past(CREEP_SAMPLES, creepOf(survey.profiles, survey.delay)) : undefined)
  if (slide === undefined) return []
  const total = slide * waveform.symbols
  const drift = total / frameSamples(waveform)
  const finding = `${rx.name}: the echoes slide by ${significant(total, 2)} samples in a frame`
  if (Math.abs(drift) <= MAX_DRIFT)
    return [
      `${finding}, as if two radios' clocks were ${significant(1e6 * drift, 2)} ppm apart.${frame.startSample === undefined ? '' : ' Use --lock.'}`,
    ]
  if (Math.round(slide) !== 0 && Math.abs(slide - Math.round(slide)) < 0.03)
    return [
      `${finding}, or ${Math.round(slide)} in each symbol. Set waveform.cpSamples to ${waveform.cpSamples + Math.round(slide)}.`,
    ]
  const rateHz = significant(step * sampleRateHz(waveform) * (1 + drift), 5)
  return [
    `${finding}, as if the sample rate were about ${rateHz} Hz. Check it, and give it with --sample-rate.`,
  ]
}

/** A step in gain gives every echo sidelobes along the velocity. */
export function gainWarnings({ rx }: Capture, { survey }: Looked): string[] {
  const step = survey.echo === 'found' ? gainStepOf(survey.profiles, survey.delay) : undefined
  if (!step) return []
  return [
    `${rx.name}: the strongest echo ${step.decibels > 0 ? 'rises' : 'falls'} by ${significant(Math.abs(step.decibels), 2)} dB at once, near symbol ${step.symbol}, which makes ghosts at its range. Record with a fixed gain, not an automatic one.`,
  ]
}

/** Echoes that stand still within two frames, and have all moved between them, were not moved by any target. */
export function shiftWarnings(
  { waveform, step, settings, rx }: Capture,
  first: Looked,
  { frame, survey }: Looked,
): string[] {
  const isFollowed = settings.lock || settings.bursts || rx.layout.frames !== undefined
  if (isFollowed || survey.echo !== 'found' || survey.dopplerBin !== 0 || first.survey.dopplerBin !== 0)
    return []
  const shift =
    survey.delay === first.survey.delay && survey.share < 0.1
      ? undefined
      : shiftSince(first.survey.profiles, survey.profiles)
  const frames = ((frame.timeS - first.frame.timeS) * sampleRateHz(waveform)) / frameSamples(waveform)
  const byMotion = (frames * sampleRateHz(waveform)) / waveform.carrierHz
  if (shift === undefined || Math.abs(shift) <= byMotion) return []
  const { symbols, longCpExtraSamples, longCpPeriod } = waveform
  const cause =
    longCpExtraSamples > 0 && symbols % longCpPeriod !== 0
      ? `${shift < 0 ? 'early' : 'late'}: each frame is taken to have its long prefixes at the same symbols, which in an unbroken signal needs waveform.symbols to be a multiple of ${longCpPeriod}`
      : shift < 0
        ? 'early: samples lost before it, or two clocks differ'
        : 'late: the frame period is longer, or two clocks differ'
  return [
    `${rx.name}: against frame ${first.frame.index}, every echo comes ${counted(Math.round(Math.abs(shift) * step), 'sample')} ${cause}. Its ranges are off by as much. Use --lock.`,
  ]
}
