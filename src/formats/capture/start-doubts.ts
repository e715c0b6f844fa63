/** Paths that come before a start that was searched for. */
import { usedSubcarriers } from '../../core/capture/checks'
import { MOST_LEAD, PathFitter } from '../../core/capture/path-fit'
import { upload, withScratch } from '../../core/kernels/heap'
import { median } from '../../core/numeric/select'
import { bandOf } from '../../core/waveform/resource-map'
import { symbolSamples } from '../../core/waveform/schedule'
import { counted } from '../../shared/text/numbers'
import { type Files, type Pairing, strongestDelay } from './pairing'
import type { SampleCapture } from './sample-capture'

/** A path far ahead of the strongest is plain with this share of its power, over this many times the usual correlation. */
const FAR_AHEAD = { power: 0.03, floors: 3 }

/** How many samples ahead of the start such a path comes, or 0. On a map it would pass for a late one. */
function farPrecursor({ capture, frame }: Pairing): number {
  const { waveform, step } = capture
  const [rows, symbol] = [waveform.subcarriers, symbolSamples(waveform)]
  const used = usedSubcarriers(frame.transmitted, rows).filter(Boolean)
  const span = withScratch(() => bandOf(upload(frame.transmitted), rows).count)
  // On a comb, every late path has such an alias.
  if (Math.min(...used) < 0.8 * span) return 0
  const power = (capture as SampleCapture).correlation(
    frame.index,
    frame.startSample! - symbol * step,
    2 * symbol + 1,
  )
  const least = FAR_AHEAD.power * power[symbol] + FAR_AHEAD.floors * median(power)
  for (let ahead = Math.floor(0.75 * rows); ahead > rows / 8; ahead--) {
    // What was sent correlates with itself alike on both sides, and repeated symbols do so a symbol apart.
    const alike = Math.max(power[symbol + ahead], power[2 * symbol - ahead], power[symbol + rows - ahead])
    if (power[symbol - ahead] > least + FAR_AHEAD.floors * alike) return ahead
  }
  return 0
}

/** A start that was found on the strongest path cuts off those that come before it. */
export function startDoubts({ signals: { rx }, settings }: Files, pairing: Pairing): string[] {
  const { capture, frame, survey, rule } = pairing
  const { waveform, step } = capture
  const { received } = capture.recorded(frame, survey.antenna)
  const isFound = rule.start === 'auto' && !settings.lock && !settings.bursts && !rx.layout.frames
  if ('grid' in received || survey.echo !== 'found' || !isFound) return []
  const fitter = new PathFitter(waveform, frame.transmitted)
  const precursorSamples =
    farPrecursor(pairing) || fitter.fit(received.samples, strongestDelay(pairing), 2).precursorSamples
  if (precursorSamples <= MOST_LEAD * (waveform.cpSamples || waveform.subcarriers / 4)) return []
  const early = Math.ceil(precursorSamples * step)
  return [
    `${rx.name}: another path comes up to ${counted(early, 'sample')} before the strongest, on which the start was found, and is not cancelled there. Use --start ${Math.max(0, frame.startSample! - early)}.`,
  ]
}
