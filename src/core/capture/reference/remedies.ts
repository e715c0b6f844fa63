/** What a reference channel may need: the rate of both, its frames' period, its tuner's offset, and new samples. */
import { withoutGround } from '../../fitting/ground/cancel'
import { loadFrame } from '../../frame/load-frame'
import { part, withScratch } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { toDb } from '../../numeric/decibels'
import { symbolSamples } from '../../waveform/schedule'
import { otherRates, prefixLag, rateProposal } from '../decide/causes'
import { fitsNoWorse } from '../decide/judge'
import type { Proposal } from '../decide/reading'
import { dopplerDoubt, lockProposal } from '../decide/two-radios'
import { SampleCapture } from '../read/sample-capture'
import { findSentFrame, isAboutAsLong } from '../read/transmission'
import type { SampleLayout } from '../signal'
import { STRONG_PATH } from '../sync/earliest-path'
import type { Files, Pairing } from '../sync/pairing'
import { MAX_DRIFT } from '../sync/path-fit'
import { hasPrefixes } from '../sync/prefixes'
import { remodulate } from './remodulate'

/** A change of this share in what the still echoes leave is worth making, and is no chance. */
const WORTH = 0.05
/** So many symbols show where a frame lies, to within a symbol. */
const TIMING_SYMBOLS = 32
/** Each look at the period reaches this many times as far as the one before. */
const REACH = 4

const lefts = new WeakMap<Pairing, number>()

/** The share of a frame that still echoes leave. A few paths cannot judge a reference, whose flaws lie under the ground. */
function groundLeft(pairing: Pairing): number {
  const { capture, frame, survey } = pairing
  const measure = (): number => {
    const recorded = capture.recorded(frame, survey.antenna)
    const before = loadFrame({
      ...recorded,
      reference: frame.reference,
      neighbours: 'unknown',
      zeroRangeM: 0,
    })
    const after = withoutGround(before, { sways: false, pulse: () => undefined }).frame
    // The first symbol holds echoes of one that we do not have.
    const first = capture.waveform.symbols > 1 ? capture.waveform.subcarriers : 0
    return energy(part(after.grid, first)) / energy(part(before.grid, first))
  }
  return lefts.get(pairing) ?? lefts.set(pairing, withScratch(measure)).get(pairing)!
}

const leavesLess = (one: Pairing, other: Pairing): boolean =>
  groundLeft(one) * (1 + WORTH) < groundLeft(other)

/** Two channels match each other at any rate. Only the prefixes show the true one, of which the roundest is likeliest. */
export function* sharedRate(files: Files, { transmission, capture }: Pairing): Generator<Proposal> {
  const { signals } = files
  const { isAlongside, start } = transmission.frames
  if (isAlongside || start > 0 || !isAboutAsLong(signals)) return
  if (hasPrefixes(capture.waveform, transmission.samples(0))) return
  const ofReference = { ...files, signals: { ...signals, rx: signals.tx } }
  const digits = (hertz: number): number =>
    hertz === signals.tx.sampleRateHz ? 0 : hertz.toExponential().length
  for (const hertz of otherRates(ofReference, prefixLag(ofReference)).sort((a, b) => digits(a) - digits(b)))
    yield { ...rateProposal(files, hertz), isPreferred: (tried) => tried.transmission.frames.isAlongside }
}

/** The prefixes of later frames show a silence between them, as DAB's null, and the transmitter's clock. */
export function* referencePeriod(files: Files, { transmission, capture }: Pairing): Generator<Proposal> {
  const { signals, settings } = files
  const { isAlongside, start } = transmission.frames
  if (!isAlongside || !(capture instanceof SampleCapture) || settings.bursts || settings.framePeriod) return
  if (signals.tx.gaps?.length) return
  const { waveform, step } = capture
  const [statedPeriod, symbol] = [capture.period(), symbolSamples(waveform)]
  const room = (signals.tx.layout as SampleLayout).length - start - capture.frameLength()
  const lastBy = (period: number): number => Math.floor(room / period)
  const shortened = { ...waveform, symbols: Math.min(waveform.symbols, TIMING_SYMBOLS) }
  const periodBy = (index: number, period: number, whole = shortened, lags = symbol): number => {
    const from = start + index * period - (step * symbol) / 2
    return ((findSentFrame(signals, whole, settings, true, from, lags) ?? NaN) - start) / index || period
  }
  if (lastBy(statedPeriod) < 1) return
  let period = periodBy(1, statedPeriod)
  if (Math.abs(period - statedPeriod) > 2 * step + MAX_DRIFT * period)
    period = periodBy(1, statedPeriod, waveform, statedPeriod / step)
  for (let index = 1; index < lastBy(period);) {
    index = Math.min(REACH * index, lastBy(period))
    period = periodBy(index, period)
  }
  const slide = Math.abs(period - statedPeriod) * lastBy(statedPeriod)
  if (slide < step * Math.max(2, waveform.cpSamples / 4)) return
  const values = { framePeriod: period, statedPeriod }
  yield {
    settings: { framePeriod: period },
    isAllowed: true,
    isPreferred: () => true,
    said: (isApplied) => [{ code: 'frame-period', file: signals.tx.name, values: { ...values, isApplied } }],
  }
}

/** Tuners on one clock land a little apart. A hundredth of a bin leaves the direct path 35 dB down, which no canceller takes. */
export function* tunersApart(files: Files, pairing: Pairing): Generator<Proposal> {
  const { dopplerBins, dopplerBin, share } = pairing.survey
  if (!pairing.transmission.frames.isAlongside || files.settings.lock || dopplerBin !== 0) return
  if (Math.abs(dopplerBins) < dopplerDoubt(pairing)) return
  if ((share * (Math.PI * dopplerBins) ** 2) / 3 < WORTH * groundLeft(pairing)) return
  yield { ...lockProposal(files), nearHz: 0, isPreferred: leavesLess }
}

/** A reference's noise caps the cancellation, and its other paths copy every echo. */
export function* remodulation({ signals, settings }: Files, pairing: Pairing): Generator<Proposal> {
  const { frame, capture, transmission } = pairing
  if (!transmission.frames.isAlongside || settings.remodulate || !frame.reference) return
  const remade = remodulate(capture.waveform, frame.reference)
  if (!remade) return
  const { constellation, noiseShare, echoShare } = remade
  const hasEchoes = echoShare > STRONG_PATH
  if (!hasEchoes && noiseShare < WORTH * groundLeft(pairing)) return
  const values = { constellation, snrDb: -toDb(noiseShare), ...(hasEchoes && { echoDb: toDb(echoShare) }) }
  yield {
    settings: { remodulate: true },
    isAllowed: settings.remodulate === undefined,
    // A canceller takes the reference's other paths for the ground's, so only a few paths show them.
    isPreferred: (tried, current) =>
      leavesLess(tried, current) || (hasEchoes && !leavesLess(current, tried) && fitsNoWorse(tried, current)),
    said: (isApplied) => [{ code: 'remodulated', file: signals.tx.name, values: { ...values, isApplied } }],
  }
}
