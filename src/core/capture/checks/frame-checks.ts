/** What is wrong with one frame. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { wrap } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import { frameSamples, symbolStart } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import type { Capture, Looked } from '../read/capture'
import { SampleCapture } from '../read/sample-capture'
import { type Recorded, type Survey, surveyOf } from '../survey'
import { MAX_DRIFT } from '../sync/path-fit'
import { otherLongPrefixes } from '../sync/prefixes'
import { findJump, type Jump } from './jumps'
import { gainStepOf, shiftSince } from './profiles'
import { driftsRatherThan } from './sharpness'
import { creepOf, slideOf } from './slide'

/** A slide of fewer samples in a frame may be the rounding of whole lags. */
const SLIDE_SAMPLES = 2
/** One of fewer than this leaves a map's peaks and sidelobes much as they were. */
const CREEP_SAMPLES = 0.6
/** The symbols at each end of a frame that are compared, which no long prefix of a standard divides. */
const END_SYMBOLS = 6
/** Median deviations, of which 7 are 4.7 standard ones. */
const EDGE_SCATTERS = 7

export function longPrefixDoubt(file: string, fitting: Waveform, stated: Waveform): Diagnostic {
  const changes = (['longCpExtraSamples', 'longCpPeriod', 'firstSymbol'] as const)
    .filter((key) => fitting[key] !== stated[key])
    .map((key) => [`waveform.${key}`, fitting[key]])
  const { longCpExtraSamples: extra, longCpPeriod: period, firstSymbol } = fitting
  const first = (period - (firstSymbol % period)) % period
  return {
    code: 'long-prefixes',
    file,
    values: { extra, period, first, changes: Object.fromEntries(changes) },
  }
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

/** Samples that are known to be lost around a frame's first or last symbol were lost in it, if it has less of the echo than the others. */
function jumpAtEdge({ profiles, delay }: Survey, isFirst: boolean, samples: number): Jump | undefined {
  const levels = Float64Array.from(profiles, ({ power }) => power[delay])
  const usual = median(levels.slice())
  const scatter = median(levels.map((level) => Math.abs(level - usual)))
  const edge = profiles.at(isFirst ? 0 : -1)
  return edge && usual - edge.power[delay] > EDGE_SCATTERS * scatter
    ? { symbol: edge.symbol, samples, isPlain: true }
    : undefined
}

/** A break in the frame's timing is damage if it is plain, and otherwise a doubt. */
export function timingFault(capture: Capture, looked: Looked): { damage?: Diagnostic; doubt?: Diagnostic } {
  const recorded = capture.recorded(looked.frame, looked.survey.antenna)
  const [asRead, behind] = [timed(recorded, looked.survey), withoutDrift(capture, looked)]
  const [seen, fitting] = [asRead.jump ?? behind?.jump, behind?.fitting ?? asRead.fitting]
  const { waveform, step, rx } = capture
  if (fitting) return { damage: longPrefixDoubt(rx.name, fitting, waveform) }
  const { startSample, index } = looked.frame
  const slip =
    capture instanceof SampleCapture
      ? capture.slips.find(({ frame }) => frame === index || frame === index + 1)
      : undefined
  const jump = seen ?? (slip && jumpAtEdge(looked.survey, slip.frame === index, -slip.lost / step))
  if (!jump) return {}
  const values = {
    symbol: jump.symbol,
    ...(startSample !== undefined && {
      atSample: Math.round(startSample + step * symbolStart(waveform, jump.symbol)),
    }),
    ...(jump.samples !== undefined && { samples: jump.samples * step }),
  }
  return jump.isPlain || slip
    ? { damage: { code: 'jump', file: rx.name, values } }
    : { doubt: { code: 'maybe-jump', file: rx.name, values } }
}

/** The samples by which the echoes slide in a frame, if that is more than their Doppler allows. */
export function slideIn({ waveform }: Capture, { survey }: Looked): number | undefined {
  const byMotion = (-survey.dopplerBin * sampleRateHz(waveform)) / waveform.carrierHz
  const past = (least: number, slope?: number): number | undefined =>
    slope !== undefined && Math.abs(slope * waveform.symbols - byMotion) >= least
      ? slope * waveform.symbols
      : undefined
  return (
    past(SLIDE_SAMPLES, slideOf(survey.profiles)) ??
    (survey.echo === 'found' ? past(CREEP_SAMPLES, creepOf(survey.profiles, survey.delay)) : undefined)
  )
}

/** Echoes that slide show that the symbols are not as long as the waveform says. */
export function slideDoubts(capture: Capture, looked: Looked): Diagnostic[] {
  const { waveform, step } = capture
  const [file, samples] = [capture.rx.name, slideIn(capture, looked)]
  if (samples === undefined) return []
  const [slide, drift] = [samples / waveform.symbols, samples / frameSamples(waveform)]
  if (Math.abs(drift) <= MAX_DRIFT)
    return [{ code: 'clock-slide', file, values: { samples, clockPpm: 1e6 * drift } }]
  const each = Math.round(slide)
  if (each !== 0 && Math.abs(slide - each) < 0.03)
    return [{ code: 'prefix-length', file, values: { samples, each, cpSamples: waveform.cpSamples + each } }]
  return [
    {
      code: 'rate-slide',
      file,
      values: { samples, sampleRateHz: step * sampleRateHz(waveform) * (1 + drift) },
    },
  ]
}

/** A step in gain gives every echo sidelobes along the velocity. */
export function gainDoubts({ rx }: Capture, { survey }: Looked): Diagnostic[] {
  const values = survey.echo === 'found' ? gainStepOf(survey.profiles, survey.delay) : undefined
  return values ? [{ code: 'gain-step', file: rx.name, values }] : []
}

/** In file samples. Echoes that stand still within two frames, and have all moved between them, were not moved by any target. */
export function shiftBetween(
  { waveform, step, settings, rx }: Capture,
  first: Looked,
  { frame, survey }: Looked,
): number | undefined {
  const isFollowed = settings.lock || settings.bursts || rx.layout.frames !== undefined
  if (isFollowed || survey.echo !== 'found' || survey.dopplerBin !== 0 || first.survey.dopplerBin !== 0)
    return undefined
  const shift =
    survey.delay === first.survey.delay && survey.share < 0.1
      ? undefined
      : shiftSince(first.survey.profiles, survey.profiles)
  const frames = ((frame.timeS - first.frame.timeS) * sampleRateHz(waveform)) / frameSamples(waveform)
  const byMotion = (frames * sampleRateHz(waveform)) / waveform.carrierHz
  return shift === undefined || Math.abs(shift) <= byMotion ? undefined : shift * step
}

export function shiftDoubts(capture: Capture, first: Looked, looked: Looked): Diagnostic[] {
  const samples = shiftBetween(capture, first, looked)
  if (samples === undefined) return []
  const { symbols, longCpExtraSamples, longCpPeriod } = capture.waveform
  const isByPrefixes = longCpExtraSamples > 0 && symbols % longCpPeriod !== 0
  const values = { against: first.frame.index, samples, ...(isByPrefixes && { longCpPeriod }) }
  return [{ code: 'frame-shifted', file: capture.rx.name, values }]
}
