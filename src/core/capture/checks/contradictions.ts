/** Where a file's own metadata or structure contradicts the waveform or the settings. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { counted } from '../../messages/numbers'
import { frameSamples } from '../../waveform/schedule'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import {
  CAPTURE_FIELDS,
  type CaptureSettings,
  numbersOf,
  type ReceivedKind,
  SettingError,
  type SettingInfo,
} from '../settings'
import type { Signal } from '../signal'
import { surveyOf } from '../survey'
import type { Files, Pairing } from '../sync/pairing'
import { hasPrefixes, otherLongPrefixes, prefixError } from '../sync/prefixes'
import { sharesBand, usedSubcarriers } from './contents'
import { longPrefixDoubt } from './frame-checks'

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
export function checkSettings(
  { name, layout, layouts }: Signal,
  waveform: Waveform,
  settings: CaptureSettings,
): void {
  const kind = settings.estimates ? 'estimates' : layout.kind
  for (const [key, { appliesTo }] of Object.entries<SettingInfo>(CAPTURE_FIELDS)) {
    const value: unknown = Reflect.get(settings, key)
    const isSet = key === 'referenceAntenna' ? value !== undefined : Boolean(value) && value !== 'auto'
    if (!isSet || !appliesTo || appliesTo.includes(kind) || key === 'searchFrom' || key === 'neighbours')
      continue
    const kinds = appliesTo
      .map((other) => HOLDINGS[other].replace('a demodulated grid', 'grids'))
      .join(' and ')
    throw new SettingError(
      key,
      `${name}: it holds ${HOLDINGS[kind]}, and this setting applies only to ${kinds}`,
    )
  }
  if ((settings.windowAdvance ?? 0) > waveform.cpSamples)
    throw new SettingError(
      'windowAdvance',
      `a window cannot open ${settings.windowAdvance} samples inside a prefix of ${waveform.cpSamples}`,
    )
  const channels = counted(layouts.length, 'channel')
  const order = numbersOf(settings.antennaOrder).sort((a, b) => a - b)
  if (order.length > 0 && order.join() !== [...layouts.keys()].join())
    throw new SettingError(
      'antennaOrder',
      `${name}: the order must name each of its ${channels} once, from 0`,
    )
  const skews = numbersOf(settings.skews)
  if (skews.length > layouts.length || !skews.every((skew) => Math.abs(skew) < frameSamples(waveform)))
    throw new SettingError(
      'skews',
      `${name}: give a number of samples, less than a frame, for each of its ${channels}`,
    )
}

export function metadataDoubts({ signals: { rx, tx }, waveform, settings }: Files): Diagnostic[] {
  const differs = (stated: number | undefined, expected: number, share: number): stated is number =>
    Boolean(stated) && Math.abs(stated! - expected) > share * expected + 0.5
  const doubts = [rx, tx].flatMap(({ name: file, path, layout, sampleRateHz: fileHz }): Diagnostic[] => {
    const isReceived = path === rx.path
    const statedHz = isReceived ? settings.sampleRateHz : undefined
    const usedHz = statedHz ?? sampleRateHz(waveform)
    if (layout.kind === 'grid' || !differs(fileHz, usedHz, 1e-5)) return []
    return [
      { code: 'rate-differs', file, values: { fileHz, usedHz, isStated: Boolean(statedHz), isReceived } },
    ]
  })
  if (differs(rx.carrierHz, waveform.carrierHz, 0.02))
    doubts.push({
      code: 'carrier-differs',
      file: rx.name,
      values: { fileHz: rx.carrierHz, usedHz: waveform.carrierHz },
    })
  return doubts
}

export function gapNotes({ name: file, gaps = [] }: Signal): Diagnostic[] {
  return gaps
    .slice(0, 1)
    .map((gap) => ({ code: 'declared-gaps', file, values: { ...gap, count: gaps.length } }))
}

/** A recorded reference has been placed by its prefixes, and its carrier's offset turns them. */
function prefixDoubts(
  file: string,
  waveform: Waveform,
  samples: Float64Array,
  isRecorded: boolean,
): Diagnostic[] {
  if (prefixError(waveform, samples) < EXACT_PREFIXES) return []
  const errorOf = (other: Waveform): number => prefixError(other, samples)
  const isUp = !waveform.halfSubcarrierShift
  if (errorOf({ ...waveform, halfSubcarrierShift: isUp }) < SHIFTED_PREFIXES)
    return [{ code: 'half-shift', file, values: { isUp } }]
  const [best] = otherLongPrefixes(waveform).sort((a, b) => errorOf(a) - errorOf(b))
  if (best && errorOf(best) < errorOf(waveform) / 3) return [longPrefixDoubt(file, best, waveform)]
  return isRecorded || hasPrefixes(waveform, samples) ? [] : [{ code: 'no-prefixes', file }]
}

/** Of transmitted samples. */
export function transmissionDoubts(
  { signals: { tx } }: Files,
  { capture, transmission }: Pairing,
): Diagnostic[] {
  if (tx.layout.kind === 'grid') return []
  const { waveform } = capture
  const { start, period, isAlongside } = transmission.frames
  const [samples, frame] = [tx.layout.length, frameSamples(waveform)]
  const doubts = prefixDoubts(tx.name, waveform, transmission.samples(0), isAlongside)
  if (!tx.layout.frames && !period && !isAlongside && samples - start !== frame)
    doubts.push({ code: 'part-of-a-frame', file: tx.name, values: { samples, frame } })
  return doubts
}

/** Every method takes the antennas to be alike. */
export function antennaDoubts({ signals: { rx } }: Files, { capture, frame }: Pairing): Diagnostic[] {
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
  return dead.length === 0 ? [] : [{ code: 'dead-antenna', file: rx.name, values: { antennas: dead } }]
}

/** A preamble on every second subcarrier, or fewer, repeats within its symbol and puts ghosts along the range. */
export function preambleOf(
  { signals: { tx }, settings }: Files,
  { capture, frame }: Pairing,
): Diagnostic | undefined {
  const { subcarriers, symbols } = capture.waveform
  const [used, ...others] = usedSubcarriers(frame.transmitted, subcarriers)
  if (settings.skipSymbols || others.length === 0 || used === 0 || used > 0.6 * Math.min(...others))
    return undefined
  const isLeftOut =
    settings.skipSymbols === undefined &&
    symbols >= SYMBOLS_TO_SPARE_ONE &&
    sharesBand(frame.transmitted, subcarriers, 0, 1)
  return {
    code: isLeftOut ? 'preamble' : 'maybe-preamble',
    file: tx.name,
    values: { used, usual: others[0] },
  }
}
