/** When the files do not match, tries the usual causes on a part of them, and proposes those that fit. */
import { InputError } from '../../messages/input-error'
import { sampleRateHz } from '../../waveform/waveform'
import { NoFrameError } from '../read/capture'
import { scaled } from '../read/signals'
import type { Chosen } from '../settings'
import { type Files, hasEcho, pair, type Pairing, TRIED_LAGS } from '../sync/pairing'
import { repeatLag } from '../sync/prefixes'
import type { Proposal } from './reading'
import { lockProposal } from './two-radios'

/** A mirrored signal matches its original by chance twice as well as noise does, which may pass for an echo this high. */
const CHANCE_HEIGHT = 50

function fitsWith(files: Files, changes?: Chosen): Pairing | undefined {
  try {
    const tried = pair({ ...files, settings: { ...files.settings, frames: 1, ...changes } })
    return hasEcho(tried) && (tried.survey.echo === 'found' || tried.rule.start === 'auto')
      ? tried
      : undefined
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

/** The lag at which the received samples repeat, as prefixes do after one FFT length. */
function prefixLag({ signals: { rx }, waveform, settings }: Files): number | undefined {
  if (rx.layout.kind === 'grid' || waveform.cpSamples === 0) return undefined
  const { subcarriers } = waveform
  const first = Math.min(settings.searchFrom, rx.layout.length - 1)
  const count = Math.min(TRIED_LAGS.withPrefixes, rx.layout.length - first)
  return repeatLag(scaled(rx.layout.read(0, first, count)), Math.ceil(subcarriers / 4), 16 * subcarriers + 2)
}

/** The rates to try: the file's own, the waveform's, and the roundest that the prefixes allow. */
function otherRates({ signals: { rx }, waveform, settings }: Files, lag?: number): number[] {
  const { spacingHz } = waveform
  const rounded = [2, 3, 4].map((digits) => Number(((lag ?? 0) * spacingHz).toPrecision(digits)))
  const shown = lag
    ? [lag * spacingHz, ...rounded.filter((hertz) => Math.abs(hertz / spacingHz - lag) < 0.75)]
    : []
  const stated = settings.sampleRateHz ?? sampleRateHz(waveform)
  const isAsStated = lag === Math.round(stated / spacingHz)
  return [
    ...new Set([rx.sampleRateHz ?? stated, sampleRateHz(waveform), ...(isAsStated ? [] : shown)]),
  ].filter((hertz) => Math.abs(hertz / stated - 1) > 1e-6)
}

function swapProposal({ signals, settings }: Files): Proposal {
  const swapIq = !settings.swapIq
  return {
    settings: { swapIq },
    isAllowed: settings.swapIq === undefined,
    said: (isApplied) => [{ code: 'iq-exchanged', file: signals.rx.name, values: { swapIq, isApplied } }],
  }
}

function rateProposal({ signals, settings, waveform }: Files, hertz: number): Proposal {
  const values = { sampleRateHz: hertz, statedHz: sampleRateHz(waveform) }
  return {
    settings: { sampleRateHz: hertz },
    isAllowed: settings.sampleRateHz === undefined,
    said: (isApplied) => [{ code: 'sample-rate', file: signals.rx.name, values: { ...values, isApplied } }],
  }
}

function searchProposal({ signals }: Files): Proposal {
  return {
    settings: { start: 'auto' },
    isAllowed: false,
    said: (_, { frame }) => [
      { code: 'start-elsewhere', file: signals.rx.name, values: { start: Math.round(frame.startSample!) } },
    ],
  }
}

function both(one: Proposal, other: Proposal): Proposal {
  return {
    settings: { ...one.settings, ...other.settings },
    isAllowed: one.isAllowed && other.isAllowed,
    said: (isApplied, tried) => [...one.said(isApplied, tried), ...other.said(isApplied, tried)],
  }
}

/** Of some proposals, the one under which the strongest path is strongest, if the files match under any. */
function bestOf(files: Files, proposals: Proposal[]): Proposal[] {
  return proposals
    .map((proposal) => ({ proposal, share: fitsWith(files, proposal.settings)?.survey.share ?? 0 }))
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share)
    .slice(0, 1)
    .map(({ proposal }) => proposal)
}

export function* otherMatches(whole: Files, stated: Pairing | NoFrameError): Generator<Proposal> {
  const { settings, signals } = whole
  const isMatched = hasEcho(stated)
  if (isMatched ? stated.survey.height > CHANCE_HEIGHT : 'hasLateEcho' in stated && stated.hasLateEcho) return
  const lag = prefixLag(whole)
  const files = { ...whole, search: { ...whole.search, lags: TRIED_LAGS[lag ? 'withPrefixes' : 'blind'] } }
  const [swap, lock] = [swapProposal(files), lockProposal(files)]
  yield* bestOf(
    {
      ...whole,
      search: { ...whole.search, lags: TRIED_LAGS[settings.lock && !lag ? 'blind' : 'withPrefixes'] },
    },
    [swap],
  )
  if (isMatched || signals.rx.layout.kind === 'grid') return
  if (typeof settings.start === 'number') yield* bestOf(files, [searchProposal(files)])
  const rates = otherRates(files, lag).map((hertz) => rateProposal(files, hertz))
  yield* bestOf(files, rates)
  if (settings.lock) return
  yield* bestOf(files, [lock])
  yield* bestOf(files, [both(swap, lock), ...rates.slice(0, 1).map((rate) => both(rate, lock))])
}
