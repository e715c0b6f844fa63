// The inner loops of an eight-tap interpolation in single precision, on a stream at twice the rate. A vector holds
// two taps of one sample, or two samples. A loop may read one sample past its end.
import {
  bytes,
  COMPLEX,
  firstOf,
  laneSum,
  pairOf,
  secondOf,
  signBits,
  storeInnerProduct,
  swap,
  times,
} from './complex'

/** Weights k and k + 1, each for a real and an imaginary part. */
function tapPair(weights: usize, k: i32): v128 {
  const both = f32x4.demote_f64x2_zero(v128.load(weights + 8 * k))
  return v128.shuffle<f32>(both, both, 0, 0, 1, 1)
}

/** The filter's output at x and one sample later. */
function twoOutputs(x: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const x1 = v128.load(x, 16)
  const x2 = v128.load(x, 32)
  const x3 = v128.load(x, 48)
  const now = f32x4.add(
    f32x4.add(f32x4.mul(v128.load(x), w0), f32x4.mul(x1, w1)),
    f32x4.add(f32x4.mul(x2, w2), f32x4.mul(x3, w3)),
  )
  const next = f32x4.add(
    f32x4.add(f32x4.mul(x1, w0), f32x4.mul(x2, w1)),
    f32x4.add(f32x4.mul(x3, w2), f32x4.mul(v128.load(x, 64), w3)),
  )
  return f32x4.add(v128.shuffle<f64>(now, next, 0, 2), v128.shuffle<f64>(now, next, 1, 3))
}

/** Writes the outputs in double precision. */
export function filterSingles(out: usize, x: usize, weights: usize, count: i32): void {
  const w0 = tapPair(weights, 0)
  const w1 = tapPair(weights, 2)
  const w2 = tapPair(weights, 4)
  const w3 = tapPair(weights, 6)
  for (const end = out + bytes(count); out < end; out += 2 * COMPLEX, x += 2 * COMPLEX) {
    const both = inline.always(twoOutputs(x, w0, w1, w2, w3))
    v128.store(out, firstOf(both))
    if (out + COMPLEX < end) v128.store(out, secondOf(both), 16)
  }
}

/** Writes the outputs times a ramp, two to a vector and two vectors apart, as `addSingles` takes them. */
export function rampedSingles(out: usize, x: usize, weights: usize, count: i32, first: f64, step: f64): void {
  const w0 = tapPair(weights, 0)
  const w1 = tapPair(weights, 2)
  const w2 = tapPair(weights, 4)
  const w3 = tapPair(weights, 6)
  let ramp = pairOf(f64x2.splat(first), f64x2.splat(first + step))
  const rise = f32x4.splat((2 * step) as f32)
  for (let i: usize = 0, end = bytes(count); i < end; i += 2 * COMPLEX) {
    v128.store(out + i, f32x4.mul(inline.always(twoOutputs(x + i, w0, w1, w2, w3)), ramp))
    ramp = f32x4.add(ramp, rise)
  }
}

/** Turns factors, in place and two at a time, into the two halves that `times` takes in single precision. */
export function toSingleFactors(factors: usize, count: i32): void {
  for (const end = factors + bytes(count); factors < end; factors += 2 * COMPLEX) {
    const pair = pairOf(v128.load(factors), v128.load(factors, 16))
    v128.store(factors, v128.shuffle<f32>(pair, pair, 0, 0, 2, 2))
    v128.store(factors, v128.xor(v128.shuffle<f32>(pair, pair, 1, 1, 3, 3), signBits<f32>(false)), 16)
  }
}

/** out[i] += gain · turns[i] · (the filter's output + extra[i]). `extra` may be null. */
export function addSingles(
  out: usize,
  x: usize,
  weights: usize,
  extra: usize,
  turns: usize,
  count: i32,
  gain: v128,
): void {
  const w0 = tapPair(weights, 0)
  const w1 = tapPair(weights, 2)
  const w2 = tapPair(weights, 4)
  const w3 = tapPair(weights, 6)
  const single = f32x4.demote_f64x2_zero(gain)
  const reals = v128.shuffle<f32>(single, single, 0, 0, 0, 0)
  const imags = v128.xor(v128.shuffle<f32>(single, single, 1, 1, 1, 1), signBits<f32>(false))
  for (let i: usize = 0, end = bytes(count); i < end; i += 2 * COMPLEX) {
    let both = inline.always(twoOutputs(x + i, w0, w1, w2, w3))
    if (extra) both = f32x4.add(both, v128.load(extra + i))
    both = times<f32>(times<f32>(both, v128.load(turns + i), v128.load(turns + i, 16)), reals, imags)
    v128.store(out + i, f64x2.add(v128.load(out + i), firstOf(both)))
    if (i + COMPLEX < end) v128.store(out + i, f64x2.add(v128.load(out + i, 16), secondOf(both)), 16)
  }
}

/** Returns Σ conj(the filter's output) · turns[i] · samples[i]. */
export function singleDot(x: usize, weights: usize, samples: usize, turns: usize, count: i32): v128 {
  const w0 = tapPair(weights, 0)
  const w1 = tapPair(weights, 2)
  const w2 = tapPair(weights, 4)
  const w3 = tapPair(weights, 6)
  let direct = f32x4.splat(0)
  let crossed = direct
  for (let i: usize = 0, end = bytes(count); i < end; i += 2 * COMPLEX) {
    let left = inline.always(twoOutputs(x + i, w0, w1, w2, w3))
    const both = pairOf(v128.load(samples + i), v128.load(samples + i, 16))
    let right = times<f32>(both, v128.load(turns + i), v128.load(turns + i, 16))
    if (i + COMPLEX == end) {
      left = i64x2.replace_lane(left, 1, 0)
      right = i64x2.replace_lane(right, 1, 0)
    }
    direct = f32x4.add(direct, f32x4.mul(left, right))
    crossed = f32x4.add(crossed, f32x4.mul(left, swap<f32>(right)))
  }
  direct = f64x2.add(firstOf(direct), secondOf(direct))
  crossed = f64x2.add(firstOf(crossed), secondOf(crossed))
  return f64x2(laneSum(direct), f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1))
}

function storeTwoSums(out: usize, direct: v128, crossed: v128): void {
  storeInnerProduct(out, firstOf(direct), firstOf(crossed))
  storeInnerProduct(out + COMPLEX, secondOf(direct), secondOf(crossed))
}

/** Stores Σ conj(tap k of sample i) · turns[i] · samples[i] for the eight taps. `work` holds `count` singles and one. */
export function singleSums(
  out: usize,
  x: usize,
  samples: usize,
  turns: usize,
  count: i32,
  work: usize,
): void {
  const end = bytes(count)
  for (let i: usize = 0; i < end; i += 2 * COMPLEX) {
    const both = pairOf(v128.load(samples + i), v128.load(samples + i, 16))
    v128.store(work + (i >> 1), times<f32>(both, v128.load(turns + i), v128.load(turns + i, 16)))
  }
  let direct0 = f32x4.splat(0)
  let direct1 = direct0
  let direct2 = direct0
  let direct3 = direct0
  let crossed0 = direct0
  let crossed1 = direct0
  let crossed2 = direct0
  let crossed3 = direct0
  for (const last = x + end; x < last; x += COMPLEX, work += 8) {
    const right = v128.load64_splat(work)
    const swapped = swap<f32>(right)
    let left = v128.load(x)
    direct0 = f32x4.add(direct0, f32x4.mul(left, right))
    crossed0 = f32x4.add(crossed0, f32x4.mul(left, swapped))
    left = v128.load(x, 16)
    direct1 = f32x4.add(direct1, f32x4.mul(left, right))
    crossed1 = f32x4.add(crossed1, f32x4.mul(left, swapped))
    left = v128.load(x, 32)
    direct2 = f32x4.add(direct2, f32x4.mul(left, right))
    crossed2 = f32x4.add(crossed2, f32x4.mul(left, swapped))
    left = v128.load(x, 48)
    direct3 = f32x4.add(direct3, f32x4.mul(left, right))
    crossed3 = f32x4.add(crossed3, f32x4.mul(left, swapped))
  }
  storeTwoSums(out, direct0, crossed0)
  storeTwoSums(out + 2 * COMPLEX, direct1, crossed1)
  storeTwoSums(out + 4 * COMPLEX, direct2, crossed2)
  storeTwoSums(out + 6 * COMPLEX, direct3, crossed3)
}
