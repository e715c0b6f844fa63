import { wrap } from '../../numeric/scalar'
import { surveyOf } from '../survey'
import type { Files, Pairing } from '../sync/pairing'
import { PathFitter } from '../sync/path-fit'
import type { Proposal } from './reading'

/** In samples. Less may be the pull of other paths, or the way across the array. */
const LEAST_SKEW = 0.05

/** How much later the strongest path comes at each antenna than at most of them. */
export function* skews(
  { signals: { rx }, settings }: Files,
  { capture, frame, survey }: Pairing,
): Generator<Proposal> {
  const { antennas = 1, transmitted, received } = frame
  if (antennas === 1 || 'grid' in received || survey.echo !== 'found' || settings.skews !== undefined) return
  const { waveform, step } = capture
  const fitter = new PathFitter(waveform, transmitted)
  const near = wrap(survey.delay, -waveform.subcarriers / 8, waveform.subcarriers)
  const delays = Array.from({ length: antennas }, (_, antenna) => {
    const recorded = capture.recorded(frame, antenna)
    const own = surveyOf(recorded)
    if (own.echo !== 'found' || own.dopplerBin !== survey.dopplerBin || 'grid' in recorded.received)
      return NaN
    const lag = wrap(own.delay - near, -waveform.subcarriers / 2, waveform.subcarriers)
    // At the middle of the frame, the drift's error does not add to the delay's.
    const { delaySamples, drift } = fitter.fit(recorded.received.samples, near + lag, 1)
    return delaySamples + drift * fitter.middleTime
  })
  const live = delays.filter(Number.isFinite).sort((a, b) => a - b)
  const usual = live[(live.length - 1) >> 1]
  const late = delays.map((delay) =>
    Math.abs(delay - usual) > LEAST_SKEW ? Number((step * (delay - usual)).toFixed(4)) : 0,
  )
  if (!late.some(Boolean)) return
  yield {
    settings: { skews: late.join() },
    isAllowed: true,
    said: (isApplied) => [{ code: 'skew', file: rx.name, values: { skews: late, isApplied } }],
  }
}
