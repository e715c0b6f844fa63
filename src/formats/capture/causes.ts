/** When the files do not match the scenario, tries the usual causes and names the one that fits. */
import { prefixError, repeatLag } from '../../core/capture/prefixes'
import { InputError } from '../../core/messages/input-error'
import { sampleRateHz } from '../../core/waveform/waveform'
import type { CaptureSettings } from '../../shared/capture/settings'
import { prefixed } from '../../shared/text/numbers'
import { type Files, hasEcho, pair, type Pairing } from './pairing'
import { scaled } from './signals'

/** Each cause is tried on no more of the file than this, or two frames. */
export const TRIED_LAGS = 2 ** 16
const CORRELATED_SAMPLES = 2 ** 18
/** Prefixes that differ from their symbols' ends by less have been through no receiver. */
const CLEAN = 1e-4

function fitsWith(files: Files, changes: Partial<CaptureSettings>): Pairing | undefined {
  try {
    const settings = { ...files.settings, firstFrame: 0, frames: 1, ...changes }
    const tried = pair({
      ...files,
      settings,
      search: { lags: TRIED_LAGS, onProgress: files.search.onProgress },
    })
    return hasEcho(tried) && (tried.survey.echo === 'found' || tried.rule.start === 'auto')
      ? tried
      : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/** The rates to try: the file's own, the waveform's, and the roundest that the prefixes allow. */
function otherRates({ signals: { rx }, waveform, settings }: Files): number[] {
  if (rx.layout.kind === 'grid') return []
  const { subcarriers, spacingHz } = waveform
  const first = Math.min(settings.searchFrom, rx.layout.length - 1)
  const samples = scaled(rx.layout.read(0, first, Math.min(CORRELATED_SAMPLES, rx.layout.length - first)))
  const lag =
    waveform.cpSamples > 0 ? repeatLag(samples, Math.ceil(subcarriers / 4), 16 * subcarriers + 2) : undefined
  const rounded = [2, 3, 4].map((digits) => Number(((lag ?? 0) * spacingHz).toPrecision(digits)))
  const shown = lag
    ? [lag * spacingHz, ...rounded.filter((hertz) => Math.abs(hertz / spacingHz - lag) < 0.75)]
    : []
  const stated = settings.sampleRateHz ?? sampleRateHz(waveform)
  return [...new Set([rx.array.sampleRateHz ?? stated, sampleRateHz(waveform), ...shown])].filter(
    (hertz) => Math.abs(hertz / stated - 1) > 1e-6,
  )
}

/** A sentence or two that end with the remedy. */
export function causeOfMismatch(files: Files): string | undefined {
  const { settings, signals } = files
  if (fitsWith(files, { swapIq: !settings.swapIq })) {
    return settings.swapIq
      ? 'They match as they are, without --swap-iq.'
      : 'They match with I and Q exchanged. Use --swap-iq.'
  }
  if (signals.rx.layout.kind === 'grid') return undefined
  const searched =
    settings.start !== 'auto' && settings.start !== undefined && fitsWith(files, { start: 'auto' })
  if (searched) return `They match from sample ${Math.round(searched.frame.startSample!)}. Use --start auto.`
  const rates = otherRates(files).flatMap((hertz) => {
    const fit = fitsWith(files, { sampleRateHz: hertz, start: undefined })
    return fit ? { hertz, share: fit.survey.share } : []
  })
  const [rate] = rates.sort((a, b) => b.share - a.share)
  if (rate)
    return `They match if the sample rate is ${prefixed(rate.hertz, 'Hz', 7)}. Use --sample-rate ${rate.hertz}.`
  const lock = settings.lock ? undefined : fitsWith(files, { lock: true, start: undefined })?.frame.lock
  return (
    lock &&
    `They match with the carrier ${prefixed(lock.carrierOffsetHz, 'Hz', 3)} off, as two radios' are. Use --lock.`
  )
}

/** Whether few enough values occur for these to be symbols of a constellation. */
function isConstellation(grid: Float64Array): boolean {
  const values = grid.subarray(0, 2 ** 14)
  const distinct = new Set(Array.from(values, (value) => Math.round(1e4 * value))).size
  return distinct <= 65 && values.length > 16 * distinct && values.some(Boolean)
}

/** Exchanged files still correlate, but the noise is in the wrong one, and echoes come before what was sent. */
export function exchangeWarnings({ signals: { rx, tx } }: Files, pairing: Pairing): string[] {
  const { capture, frame, survey, transmission } = pairing
  const { waveform } = capture
  if (tx.layout.kind === 'grid' || waveform.cpSamples === 0) return []
  const { received } = capture.recorded(frame)
  const sentError = prefixError(waveform, transmission.samples(0), 0.5)
  const error =
    'grid' in received ? +!isConstellation(received.grid) : prefixError(waveform, received.samples, 0.5)
  const isLate = survey.echo === 'found' && survey.delay > 1 && survey.delay < waveform.cpSamples / 2
  if (isLate || error > CLEAN || sentError < Math.max(30 * error, CLEAN / 10)) return []
  return [
    `${rx.name} is as clean as a transmitted signal, and ${tx.name} is as noisy as a received one: RX and TX seem to be exchanged, which mirrors every range and velocity. Give them the other way round.`,
  ]
}
