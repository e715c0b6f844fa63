// The inner loops of an interpolation in double precision, on two phases `a` and `b` half a sample apart.
import { bytes, COMPLEX, storeInnerProduct, swap } from './complex'

/** Eight taps that alternate between the phases. */
function eightTaps(out: usize, a: usize, b: usize, weights: usize, count: i32, accumulate: bool): void {
  const w0 = v128.load64_splat(weights)
  const w1 = v128.load64_splat(weights, 8)
  const w2 = v128.load64_splat(weights, 16)
  const w3 = v128.load64_splat(weights, 24)
  const w4 = v128.load64_splat(weights, 32)
  const w5 = v128.load64_splat(weights, 40)
  const w6 = v128.load64_splat(weights, 48)
  const w7 = v128.load64_splat(weights, 56)
  for (const end = out + bytes(count); out < end; out += COMPLEX, a += COMPLEX, b += COMPLEX) {
    let first = f64x2.add(f64x2.mul(v128.load(a), w0), f64x2.mul(v128.load(a, 16), w2))
    let second = f64x2.add(f64x2.mul(v128.load(b), w1), f64x2.mul(v128.load(b, 16), w3))
    first = f64x2.add(first, f64x2.add(f64x2.mul(v128.load(a, 32), w4), f64x2.mul(v128.load(a, 48), w6)))
    second = f64x2.add(second, f64x2.add(f64x2.mul(v128.load(b, 32), w5), f64x2.mul(v128.load(b, 48), w7)))
    first = f64x2.add(first, second)
    v128.store(out, accumulate ? f64x2.add(first, v128.load(out)) : first)
  }
}

export function filterDoubles(out: usize, a: usize, b: usize, weights: usize, taps: i32, count: i32): void {
  for (let k = 0; k < taps; k += 8)
    eightTaps(out, a + bytes(k >> 1), b + bytes(k >> 1), weights + 8 * k, count, k > 0)
}

/** Stores Σ conj(x[i + k])·z[i] at `out` + 2k, for k from 0 to 3. */
function fourSums(out: usize, x: usize, z: usize, count: i32): void {
  let direct0 = f64x2.splat(0)
  let direct1 = direct0
  let direct2 = direct0
  let direct3 = direct0
  let crossed0 = direct0
  let crossed1 = direct0
  let crossed2 = direct0
  let crossed3 = direct0
  for (const end = z + bytes(count); z < end; z += COMPLEX, x += COMPLEX) {
    const right = v128.load(z)
    const swapped = swap(right)
    let left = v128.load(x)
    direct0 = f64x2.add(direct0, f64x2.mul(left, right))
    crossed0 = f64x2.add(crossed0, f64x2.mul(left, swapped))
    left = v128.load(x, 16)
    direct1 = f64x2.add(direct1, f64x2.mul(left, right))
    crossed1 = f64x2.add(crossed1, f64x2.mul(left, swapped))
    left = v128.load(x, 32)
    direct2 = f64x2.add(direct2, f64x2.mul(left, right))
    crossed2 = f64x2.add(crossed2, f64x2.mul(left, swapped))
    left = v128.load(x, 48)
    direct3 = f64x2.add(direct3, f64x2.mul(left, right))
    crossed3 = f64x2.add(crossed3, f64x2.mul(left, swapped))
  }
  storeInnerProduct(out, direct0, crossed0)
  storeInnerProduct(out + 2 * COMPLEX, direct1, crossed1)
  storeInnerProduct(out + 4 * COMPLEX, direct2, crossed2)
  storeInnerProduct(out + 6 * COMPLEX, direct3, crossed3)
}

/** Stores Σ conj(tap k of sample i) · z[i] for each tap. */
export function doubleSums(out: usize, a: usize, b: usize, z: usize, taps: i32, count: i32): void {
  for (let k = 0; k < taps; k += 8) {
    fourSums(out + bytes(k), a + bytes(k >> 1), z, count)
    fourSums(out + bytes(k + 1), b + bytes(k >> 1), z, count)
  }
}
