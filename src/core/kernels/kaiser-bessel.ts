/**
 * The Kaiser-Bessel kernel φ(x) = I₀(β √(1 − (2x/w)²)), which carries sums of sinusoids between a regular grid and
 * any other points. On a grid a quarter denser than the sinusoids need, its error is about 10⁻¹¹.
 */
import { kernels, reals, withScratch } from './heap'

/** w */
export const KERNEL_TAPS = 20
export const OVERSAMPLING = 1.25

const BETA = Math.PI * KERNEL_TAPS * (1 - 1 / (2 * OVERSAMPLING))

/** I₀(β√u) = Σ (β²u/4)^k / k!², highest power first, down to terms that are `precision` of the whole. */
export function besselSeries(beta: number, precision: number): Float64Array {
  const series = [1]
  for (let k = 1, total = 1; series[0] > precision * total; total += series[0], k++)
    series.unshift((series[0] * beta ** 2) / (4 * k * k))
  return Float64Array.from(series)
}

const SERIES = besselSeries(BETA, 1e-20)

/** The first grid point that the kernel reaches from x. */
export function firstTap(x: number): number {
  return Math.ceil(x - KERNEL_TAPS / 2)
}

/** φ(x − d) at the grid points d from `firstTap(x)` on, followed by as many of φ′ and of φ″. */
export function kernelTaps(x: number, out = new Float64Array(3 * KERNEL_TAPS)): Float64Array {
  const bend = -8 / KERNEL_TAPS ** 2
  const first = x - firstTap(x)
  withScratch(() => {
    const [series, values] = [reals(SERIES.length), reals(3 * KERNEL_TAPS)]
    series.set(SERIES)
    for (let tap = 0; tap < KERNEL_TAPS; tap++) values[tap] = 1 + (bend * (first - tap) ** 2) / 2
    kernels().polynomials(values.byteOffset, KERNEL_TAPS, series.byteOffset, series.length)
    for (let tap = 0; tap < KERNEL_TAPS; tap++) {
      const rise = bend * (first - tap)
      out[tap] = values[tap]
      out[KERNEL_TAPS + tap] = values[KERNEL_TAPS + tap] * rise
      out[2 * KERNEL_TAPS + tap] =
        2 * values[2 * KERNEL_TAPS + tap] * rise * rise + values[KERNEL_TAPS + tap] * bend
    }
  })
  return out
}

/** The kernel's spectrum, at up to 0.4 cycles a grid step. */
export function kernelGain(frequency: number): number {
  const root = Math.sqrt(BETA ** 2 - (Math.PI * KERNEL_TAPS * frequency) ** 2)
  return (KERNEL_TAPS * Math.sinh(root)) / root
}
