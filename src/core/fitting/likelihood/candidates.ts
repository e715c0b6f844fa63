import { layoutOf } from '../../detection/layout'
import { sidelobeEnvelope } from '../../detection/peak'
import { wrap } from '../../numeric/scalar'
import { symbolSamples } from '../../waveform/schedule'
import { isSparse } from '../symbol-patterns'
import { likenessOf } from './false-peaks'
import type { Peak } from './search'
import type { Problem } from './steps'

export interface Candidate extends Peak {
  /** Peaks that a frame with gaps makes of the same echo, and that are nearly as high. */
  rivals: Peak[]
}

/** Peaks this many cells from a stronger one wait until that one has been fitted. */
const CLEARANCE = 2.5
/** Bound the quadratic cost of comparing peaks. */
const MOST_PEAKS = 4096
const MOST_WAITING = 256
/** A rival is this alike, and has this share of the height, less the threshold. */
const RIVAL = { likeness: 0.7, share: 0.5 }
/** The data of one symbol give it sidelobes at every delay, up to this many times one over the root of its rows. */
const SYMBOL_SIDELOBES = 2

/**
 * The peaks that would pass the threshold even with every stronger peak's sidelobes against them, so that they can
 * join the fit together. The prefix repeats the symbol's end, which puts one more sidelobe N samples away. A symbol
 * that is sent again puts one a whole symbol away, and gaps in the frame put them wherever the cells in use repeat.
 */
export function independentPeaks(problem: Problem, peaks: Peak[], threshold: number): Candidate[] {
  const { frame } = problem.record
  const { subcarriers, symbols, cpSamples, packetTimesS } = frame.waveform
  const { delayCell } = problem.settings
  const period = symbolSamples(frame.waveform)
  const likeness = isSparse(frame) || packetTimesS ? likenessOf(frame) : undefined
  const isRepeated = layoutOf(frame).repeated && !packetTimesS
  const everywhere = isRepeated ? SYMBOL_SIDELOBES / Math.sqrt(frame.band.count) : 0
  const delayGap = (a: Peak, b: Peak): number =>
    Math.abs(
      isRepeated
        ? wrap(a.delaySamples - b.delaySamples, -period / 2, period)
        : a.delaySamples - b.delaySamples,
    )
  const dopplerGap = (a: Peak, b: Peak): number => wrap(a.dopplerBins - b.dopplerBins, -symbols / 2, symbols)
  const isBeside = (a: Peak, b: Peak): boolean =>
    (delayGap(a, b) / delayCell) ** 2 + dopplerGap(a, b) ** 2 < CLEARANCE ** 2
  const isRepeatOf = (late: Peak, early: Peak): boolean =>
    ((late.delaySamples - early.delaySamples - period) / delayCell) ** 2 + dopplerGap(late, early) ** 2 < 1
  const sidelobeShare = (a: Peak, b: Peak): number => {
    const delay = delayGap(a, b)
    const doppler = dopplerGap(a, b)
    if (isRepeatOf(a, b) || isRepeatOf(b, a)) return 1
    const across =
      sidelobeEnvelope(delay / delayCell) +
      (cpSamples / period) * sidelobeEnvelope((delay - subcarriers) / delayCell)
    return Math.max((across + everywhere) * sidelobeEnvelope(doppler), likeness?.(a, b) ?? 0)
  }

  // An echo that waits has false peaks too, which must wait with it.
  const [chosen, waiting]: Candidate[][] = [[], []]
  const examined = peaks.slice(0, MOST_PEAKS)
  for (const peak of examined) {
    // Where one symbol is sent over and over, the peak a symbol late may be the higher by chance.
    const mayRepeat = peak.delaySamples > period - 1.5
    if (
      mayRepeat &&
      examined.some((early) => early.energy > RIVAL.share * peak.energy && isRepeatOf(peak, early))
    )
      continue
    let height = Math.sqrt(peak.energy)
    let isFalse = false
    for (let index = 0; index < chosen.length + waiting.length; index++) {
      const isChosen = index < chosen.length
      const stronger = isChosen ? chosen[index] : waiting[index - chosen.length]
      if (isBeside(stronger, peak)) {
        if (isChosen) height = 0
        continue
      }
      const share = isChosen ? sidelobeShare(stronger, peak) : (likeness?.(stronger, peak) ?? 0)
      if (share > RIVAL.likeness && peak.energy > RIVAL.share * stronger.energy - threshold) {
        stronger.rivals.push(peak)
        isFalse = true
        break
      }
      const sidelobe = 2 * share * Math.sqrt(stronger.energy)
      if (sidelobe > 0.1 * Math.sqrt(threshold)) height -= sidelobe
      if (stronger.rivals.some((rival) => isBeside(rival, peak))) height = 0
    }
    if (isFalse) continue
    if (height >= Math.sqrt(threshold)) chosen.push({ ...peak, rivals: [] })
    else if (likeness && waiting.push({ ...peak, rivals: [] }) > MOST_WAITING) break
  }
  return chosen
}
