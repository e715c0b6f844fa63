// Filters in frequency whose responses vary from block to block, on eight blocks at a time: four lines of `size` pairs,
// `linePitch` apart.
// Each shape has 64 bytes of weights, in which every block's weight stands twice, as its numbers do in the pairs.
import { bytes, COMPLEX, firstOf, pairOf, secondOf, signBits, swap, times } from './complex'

function pairTimes(z: v128, factors: v128, signs: v128): v128 {
  const imags = v128.xor(v128.shuffle<f32>(factors, factors, 1, 1, 3, 3), signs)
  return times<f32>(z, v128.shuffle<f32>(factors, factors, 0, 0, 2, 2), imags)
}

/** out = x · conj(factors) */
export function matchPairs(out: usize, x: usize, factors: usize, count: i32): void {
  const signs = signBits<f32>(true)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX)
    v128.store(out + i, pairTimes(v128.load(x + i), v128.load(factors + i), signs))
}

/** sums[shape, n] += Σ weight[shape, block] · x[block, n] · conj(sent[block, n]), in double precision. It overwrites x. */
export function correlatePairs(
  sums: usize,
  x: usize,
  sent: usize,
  weights: usize,
  size: i32,
  linePitch: i32,
  shapes: i32,
): void {
  const pitch = bytes(linePitch)
  for (let line: usize = 0; line < 4 * pitch; line += pitch) matchPairs(x + line, x + line, sent + line, size)
  for (const last = weights + 64 * shapes; weights < last; weights += 64, sums += pitch) {
    const w0 = v128.load(weights)
    const w1 = v128.load(weights, 16)
    const w2 = v128.load(weights, 32)
    const w3 = v128.load(weights, 48)
    for (let at = x, sum = sums, end = x + bytes(size); at < end; at += COMPLEX, sum += COMPLEX) {
      const total = f32x4.add(
        f32x4.add(f32x4.mul(v128.load(at), w0), f32x4.mul(v128.load(at + pitch), w1)),
        f32x4.add(f32x4.mul(v128.load(at + 2 * pitch), w2), f32x4.mul(v128.load(at + 3 * pitch), w3)),
      )
      v128.store(sum, f64x2.add(v128.load(sum), firstOf(f32x4.add(total, swap(total)))))
    }
  }
}

/** out[block, n] = sent[block, n] · Σ weight[shape, block] · responses[shape, n], whose two numbers are alike. */
export function filterPairs(
  out: usize,
  responses: usize,
  sent: usize,
  weights: usize,
  size: i32,
  linePitch: i32,
  shapes: i32,
): void {
  const signs = signBits<f32>(false)
  const pitch = bytes(linePitch)
  for (const end = out + bytes(size); out < end; out += COMPLEX, sent += COMPLEX, responses += COMPLEX) {
    let a = f32x4.splat(0)
    let b = a
    let c = a
    let d = a
    for (let w = weights, at = responses, last = w + 64 * shapes; w < last; w += 64, at += pitch) {
      const response = v128.load(at)
      a = f32x4.add(a, f32x4.mul(response, v128.load(w)))
      b = f32x4.add(b, f32x4.mul(response, v128.load(w, 16)))
      c = f32x4.add(c, f32x4.mul(response, v128.load(w, 32)))
      d = f32x4.add(d, f32x4.mul(response, v128.load(w, 48)))
    }
    v128.store(out, pairTimes(a, v128.load(sent), signs))
    v128.store(out + pitch, pairTimes(b, v128.load(sent + pitch), signs))
    v128.store(out + 2 * pitch, pairTimes(c, v128.load(sent + 2 * pitch), signs))
    v128.store(out + 3 * pitch, pairTimes(d, v128.load(sent + 3 * pitch), signs))
  }
}

/** With (a, b) = x · conj(sent), writes a line of (a, a) · factors and after it one of (b, b) · factors. */
export function splitProducts(out: usize, x: usize, sent: usize, factors: usize, size: i32): void {
  const signs = signBits<f32>(false)
  for (let i: usize = 0, end = bytes(size); i < end; i += COMPLEX) {
    const both = pairTimes(v128.load(x + i), v128.load(sent + i), signBits<f32>(true))
    const factor = v128.load(factors + i)
    v128.store(out + i, pairTimes(v128.shuffle<f64>(both, both, 0, 0), factor, signs))
    v128.store(out + end + i, pairTimes(v128.shuffle<f64>(both, both, 1, 1), factor, signs))
  }
}

/** out[i] = (first[i], second[i]) */
export function joinPairs(out: usize, first: usize, second: usize, count: i32): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX)
    v128.store(out + i, pairOf(v128.load(first + i), v128.load(second + i)))
}

/** Adds the first or the second number of each pair to `out`. */
export function addOfPairs(out: usize, pairs: usize, count: i32, second: bool): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const pair = v128.load(pairs + i)
    v128.store(out + i, f64x2.add(v128.load(out + i), second ? secondOf(pair) : firstOf(pair)))
  }
}
