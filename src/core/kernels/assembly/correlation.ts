// The steps of a search by correlation that lie around its transforms.
import { bytes, COMPLEX, firstOf, laneSum } from './complex'

function powerOf(z: v128): f64 {
  return laneSum(f64x2.mul(z, z))
}

/** out[i] += gain · weights[i] · |x[i]|², where x is one number of each pair. `weights` may be null. */
export function addPowerOfPairs(out: usize, x: usize, weights: usize, gain: f64, count: i32): void {
  const gains = f64x2.splat(gain)
  let i: usize = 0
  for (const end = bytes(count >> 1); i < end; i += 16, x += 2 * COMPLEX) {
    const first = firstOf(v128.load64_zero(x))
    const second = firstOf(v128.load64_zero(x, 16))
    const reals = v128.shuffle<f64>(first, second, 0, 2)
    const imags = v128.shuffle<f64>(first, second, 1, 3)
    const power = f64x2.add(f64x2.mul(reals, reals), f64x2.mul(imags, imags))
    const factors = weights ? f64x2.mul(gains, v128.load(weights + i)) : gains
    v128.store(out + i, f64x2.add(v128.load(out + i), f64x2.mul(power, factors)))
  }
  if (!(count & 1)) return
  const factor = weights ? gain * load<f64>(weights + i) : gain
  store<f64>(out + i, load<f64>(out + i) + factor * powerOf(firstOf(v128.load64_zero(x))))
}

/** out[i] = 1 / (the energy of `length` samples from x[i] on), where the first of those energies is given. */
export function inverseEnergies(out: usize, x: usize, count: i32, length: i32, energy: f64): void {
  for (const end = x + bytes(count); x < end; x += COMPLEX, out += 8) {
    store<f64>(out, 1 / energy)
    energy += powerOf(v128.load(x + bytes(length))) - powerOf(v128.load(x))
  }
}
