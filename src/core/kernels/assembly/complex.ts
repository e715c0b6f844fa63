// One v128 holds one complex number as (re, im), or, where T is f32, a pair of them in single precision.

export const COMPLEX: usize = 16

/** Bytes in `count` complex numbers. */
export function bytes(count: i32): usize {
  return (count as usize) << 4
}

export function swap<T = f64>(z: v128): v128 {
  return sizeof<T>() == 8 ? v128.shuffle<f64>(z, z, 1, 0) : v128.shuffle<f32>(z, z, 1, 0, 3, 2)
}

/** The sign bits that turn (a, b) into (−a, b), or with `conjugate` into (a, −b). */
export function signBits<T = f64>(conjugate: bool): v128 {
  const sign: i64 = 1 << 63
  if (sizeof<T>() == 4) return i64x2.splat(conjugate ? sign : 1 << 31)
  return i64x2(conjugate ? 0 : sign, conjugate ? sign : 0)
}

/** (re, re) of the number at an address: the first half of a factor for `times`. */
export function realsAt<T = f64>(address: usize): v128 {
  return sizeof<T>() == 8 ? v128.load64_splat(address) : v128.load32_splat(address)
}

/** (−im, im) of the number at an address, or of its conjugate: the second half of a factor for `times`. */
export function imagsAt<T = f64>(address: usize, signs: v128): v128 {
  return v128.xor(sizeof<T>() == 8 ? v128.load64_splat(address, 8) : v128.load32_splat(address, 4), signs)
}

export function times<T = f64>(z: v128, reals: v128, imags: v128): v128 {
  return v128.add<T>(v128.mul<T>(z, reals), v128.mul<T>(swap<T>(z), imags))
}

export function timesAt<T = f64>(z: v128, address: usize, signs: v128): v128 {
  return times<T>(z, realsAt<T>(address), imagsAt<T>(address, signs))
}

export function pairOf(first: v128, second: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2)
}

export function firstOf(pair: v128): v128 {
  return f64x2.promote_low_f32x4(pair)
}

export function secondOf(pair: v128): v128 {
  return f64x2.promote_low_f32x4(swap(pair))
}

export function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1)
}

/** Stores Σ conj(a)·x, given the lane-wise sums of a·x and of a·swap(x). */
export function storeInnerProduct(out: usize, direct: v128, crossed: v128): void {
  store<f64>(out, laneSum(direct))
  store<f64>(out, f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1), 8)
}
