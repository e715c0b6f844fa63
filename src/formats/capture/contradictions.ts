/** Where a file's own metadata or structure contradicts the waveform or the settings. */
import { fitsOtherCentring, sharesBand, usedSubcarriers } from '../../core/capture/checks'
import { otherWindowAdvance } from '../../core/capture/edges'
import { hasPrefixes, otherLongPrefixes, prefixError } from '../../core/capture/prefixes'
import { surveyOf } from '../../core/capture/survey'
import { frameSamples } from '../../core/waveform/schedule'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { CAPTURE_FIELDS, type ReceivedKind, type SettingInfo } from '../../shared/capture/fields'
import { SettingError, type CaptureSettings } from '../../shared/capture/settings'
import { counted, prefixed } from '../../shared/text/numbers'
import type { Signal } from './choose-array'
import { longPrefixAdvice } from './frame-checks'
import type { Files, Pairing } from './pairing'

const MAX_LISTED_GAPS = 3
const SYMBOLS_TO_SPARE_ONE = 8
const EXACT_PREFIXES = 1e-3
const SHIFTED_PREFIXES = 0.2
/** An antenna is dead with less of the usual power in its strongest cell: if that is an echo, and if it is noise. */
const DEAD = { faint: 1e-3, silent: 0.1 }
const HOLDINGS: Record<ReceivedKind, string> = {
  samples: 'samples',
  grid: 'a demodulated grid',
  estimates: 'channel estimates',
}

/** Refuses a setting that would do nothing. Those that say how to search or what lay around a frame are let pass. */
export function checkSettings({ name, layout }: Signal, waveform: Waveform, settings: CaptureSettings): void {
  const kind = settings.estimates ? 'estimates' : layout.kind
  for (const [key, { appliesTo }] of Object.entries<SettingInfo>(CAPTURE_FIELDS)) {
    const value: unknown = Reflect.get(settings, key)
    const isSet = key === 'referenceAntenna' ? value !== undefined : Boolean(value) && value !== 'auto'
    if (!isSet || !appliesTo || appliesTo.includes(kind) || key === 'searchFrom' || key === 'neighbours')
      continue
    const kinds = appliesTo
      .map((other) => HOLDINGS[other].replace('a demodulated grid', 'grids'))
      .join(' and ')
    const hint = appliesTo.includes('estimates') ? ', which --estimates reads' : ''
    throw new SettingError(
      key,
      `${name}: it holds ${HOLDINGS[kind]}, and this setting applies only to ${kinds}${hint}`,
    )
  }
  if ((settings.windowAdvance ?? 0) > waveform.cpSamples)
    throw new SettingError(
      'windowAdvance',
      `a window cannot open ${settings.windowAdvance} samples inside a prefix of ${waveform.cpSamples}`,
    )
}

export function metadataWarnings({ signals: { rx, tx }, waveform, settings }: Files): string[] {
  const warnings: string[] = []
  const hertz = (value: number): string => prefixed(value, 'Hz', 7)
  const differs = (stated: number | undefined, expected: number, share: number): stated is number =>
    Boolean(stated) && Math.abs(stated! - expected) > share * expected + 0.5
  for (const signal of [rx, tx]) {
    const statedHz = signal.array.sampleRateHz
    const isReceived = signal.recording.path === rx.recording.path
    const resampledHz = isReceived ? settings.sampleRateHz : undefined
    if (signal.layout.kind === 'grid' || !differs(statedHz, resampledHz ?? sampleRateHz(waveform), 1e-5))
      continue
    const other = resampledHz
      ? `--sample-rate says ${hertz(resampledHz)}`
      : `the waveform's is ${hertz(sampleRateHz(waveform))} (subcarriers × spacing). Correct the waveform${isReceived ? `, or resample. Use --sample-rate ${statedHz}.` : '.'}`
    warnings.push(`${signal.name}: its sample rate is ${hertz(statedHz)}, but ${other}`)
  }
  if (differs(rx.array.carrierHz, waveform.carrierHz, 0.02)) {
    warnings.push(
      `${rx.name}: it was tuned to ${hertz(rx.array.carrierHz)}, but velocities are computed for the waveform's carrier of ${hertz(waveform.carrierHz)}. Set waveform.carrierHz to ${rx.array.carrierHz}.`,
    )
  }
  return [...new Set(warnings)]
}

export function gapWarnings({ name, array: { gaps = [] } }: Signal): string[] {
  if (gaps.length === 0) return []
  const places = gaps
    .slice(0, MAX_LISTED_GAPS)
    .map(({ atSample, lostSamples }) => `${lostSamples ?? 'an unknown number'} before sample ${atSample}`)
  const rest =
    gaps.length > MAX_LISTED_GAPS ? `, and ${counted(gaps.length - MAX_LISTED_GAPS, 'more gap')}` : ''
  return [
    `${name}: the recording declares samples lost: ${places.join(', ')}${rest}. Frames with a hole are skipped.`,
  ]
}

export function shiftAdvice(finding: string, halfSubcarrierShift: boolean): string {
  return `${finding} with every subcarrier half a spacing ${halfSubcarrierShift ? 'up, as in an LTE uplink' : 'down'}. Set waveform.halfSubcarrierShift to ${halfSubcarrierShift}.`
}

/** A recorded reference has been placed by its prefixes, and its carrier's offset turns them. */
function prefixWarnings(
  { name }: Signal,
  waveform: Waveform,
  samples: Float64Array,
  isRecorded: boolean,
): string[] {
  if (prefixError(waveform, samples) < EXACT_PREFIXES) return []
  const errorOf = (other: Waveform): number => prefixError(other, samples)
  const halfSubcarrierShift = !waveform.halfSubcarrierShift
  if (errorOf({ ...waveform, halfSubcarrierShift }) < SHIFTED_PREFIXES)
    return [shiftAdvice(`${name}: its prefixes fit`, halfSubcarrierShift)]
  const [best] = otherLongPrefixes(waveform).sort((a, b) => errorOf(a) - errorOf(b))
  if (best && errorOf(best) < errorOf(waveform) / 3) return [`${name}: ${longPrefixAdvice(best, waveform)}`]
  if (isRecorded || hasPrefixes(waveform, samples)) return []
  return [
    `${name}: its symbols do not have the waveform's cyclic prefix; check waveform.subcarriers and waveform.cpSamples, and that this is the transmitted file`,
  ]
}

/** Of transmitted samples. */
export function transmissionWarnings(
  { signals: { tx } }: Files,
  { capture, transmission }: Pairing,
): string[] {
  if (tx.layout.kind === 'grid') return []
  const { waveform } = capture
  const { start, period, isAlongside } = transmission.frames
  const warnings = prefixWarnings(tx, waveform, transmission.samples(0), isAlongside)
  if (!tx.layout.frames && !period && !isAlongside && tx.layout.length - start !== frameSamples(waveform)) {
    warnings.unshift(
      `${tx.name}: its ${tx.layout.length} samples are not whole frames of ${frameSamples(waveform)}; only the first frame is used`,
    )
  }
  return warnings
}

/** A transmitted grid shows where DC lies. Transmitted samples that fill the band do not. */
export function centringDoubts({ signals: { tx } }: Files, { capture, frame, survey }: Pairing): string[] {
  if (tx.layout.kind === 'grid' || !fitsOtherCentring(capture.recorded(frame, survey.antenna))) return []
  const other = !capture.waveform.centred
  return [
    `waveform.centred: the strongest echo fits better with ${other}. Radios transmit a centred band; the wrong setting shifts ranges and makes ghosts. Set waveform.centred to ${other}.`,
  ]
}

/** A window that opened early gives late echoes more interference than the receivers expect. */
export function windowWarnings(
  { signals: { rx }, settings }: Files,
  { capture, frame, survey }: Pairing,
): string[] {
  const recorded = capture.recorded(frame, survey.antenna)
  if (!('grid' in recorded.received) || survey.echo !== 'found') return []
  const advance = otherWindowAdvance(
    recorded,
    recorded.received.grid,
    survey.delay,
    settings.windowAdvance ?? 0,
  )
  if (advance === undefined) return []
  return [
    `${rx.name}: the strongest echo shows that it was demodulated ${counted(advance, 'sample')} inside the prefix. With any other setting, late echoes are not cancelled and hide weak ones. Use --window-advance ${advance}.`,
  ]
}

/** Every method takes the antennas to be alike. */
export function antennaWarnings({ signals: { rx } }: Files, { capture, frame }: Pairing): string[] {
  const { antennas = 1 } = frame
  if (antennas === 1) return []
  const peaks = Array.from({ length: antennas }, (_, antenna) => {
    const { echo, power } = surveyOf(capture.recorded(frame, antenna))
    return { isEcho: echo === 'found', power }
  })
  const live = peaks.flatMap(({ isEcho, power }) => (isEcho ? power : [])).sort((a, b) => a - b)
  const usual = live[live.length >> 1] ?? 0
  const dead = peaks.flatMap(({ isEcho, power }, antenna) =>
    power < usual * (isEcho ? DEAD.faint : DEAD.silent) ? antenna : [],
  )
  if (dead.length === 0) return []
  const which = dead.length === 1 ? `antenna ${dead[0]} has` : `antennas ${dead.join(', ')} have`
  return [
    `${rx.name}: ${which} next to none of the others' echo, as with a loose cable. That makes ghosts in azimuth. --rx-channel takes one antenna alone.`,
  ]
}

/** A preamble on every second subcarrier, or fewer, repeats within its symbol and puts ghosts along the range. */
export function preambleOf(
  { signals: { tx }, settings }: Files,
  { capture, frame }: Pairing,
): Record<'warnings' | 'decisions', string[]> {
  const { subcarriers, symbols } = capture.waveform
  const [first, ...others] = usedSubcarriers(frame.transmitted, subcarriers)
  const none = { warnings: [], decisions: [] }
  if (settings.skipSymbols || others.length === 0 || first === 0 || first > 0.6 * Math.min(...others))
    return none
  const finding = `${tx.name}: its first symbol uses only ${first} of ${others[0]} subcarriers`
  if (
    settings.skipSymbols === undefined &&
    symbols >= SYMBOLS_TO_SPARE_ONE &&
    sharesBand(frame.transmitted, subcarriers, 0, 1)
  )
    return { ...none, decisions: [`${finding}, so it is left out as a preamble. --skip-symbols 0 keeps it.`] }
  return {
    ...none,
    warnings: [`${finding}. If it is a preamble, skip one symbol to avoid its ghosts. Use --skip-symbols 1.`],
  }
}
