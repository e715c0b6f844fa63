/**
 * Billingsley's spectrum of windblown ground: P(v) = [r·δ(v) + (β/2)·e^(−β|v|)] / (1 + r), with
 * 1/β = 0.1048·(log₁₀ w + 0.4147) m/s and r = 489.8·w^−1.55·f^−1.21, for a wind w in mph and a carrier f in GHz.
 */
import { RANGE_PER_SECOND } from '../geometry/paths'
import type { RandomStream } from '../numeric/random'
import { sum } from '../numeric/scalar'

const MPS_PER_MPH = 0.44704
/** The lines span this many times 1/β to each side, where the spectrum has fallen by 104 dB. */
const REACH = 24
export const SWAY_LINES = 128

export interface Sway {
  /** r / (1 + r) */
  steadyShare: number
  /** The Doppler shift of 1/β. */
  widthHz: number
  /** The rest of the power. Each line lies anywhere in its own slice of the spectrum, so the sway never repeats. */
  lines: { hertz: number; share: number }[]
}

export function swayOf(windMps: number, carrierHz: number, random: RandomStream): Sway {
  const mph = windMps / MPS_PER_MPH
  const widthMps = 0.1048 * (Math.log10(mph) + 0.4147)
  if (widthMps <= 0) return { steadyShare: 1, widthHz: 0, lines: [] }
  const ratio = 489.8 * mph ** -1.55 * (carrierHz / 1e9) ** -1.21
  const widthHz = (widthMps * carrierHz) / RANGE_PER_SECOND
  const places = Array.from(
    { length: SWAY_LINES },
    (_, line) => REACH * ((2 * (line + random.uniform())) / SWAY_LINES - 1),
  )
  const density = (place: number): number => Math.exp(-Math.abs(place))
  const total = (1 + ratio) * sum(places.map(density))
  return {
    steadyShare: ratio / (1 + ratio),
    widthHz,
    lines: places.map((place) => ({ hertz: place * widthHz, share: density(place) / total })),
  }
}
