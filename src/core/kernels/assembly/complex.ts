// One v128 holds one complex number as (re, im).

export const COMPLEX: usize = 16

/** Bytes in `count` complex numbers. */
export function bytes(count: i32): usize {
  return (count as usize) << 4
}

export function swap(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0)
}

/** The sign bits that turn (a, b) into (−a, b), or with `conjugate` into (a, −b). */
export function signBits(conjugate: bool): v128 {
  const sign: i64 = 1 << 63
  return i64x2(conjugate ? 0 : sign, conjugate ? sign : 0)
}

/** (re, re) of the number at an address: the first half of a factor for `times`. */
export function realsAt(address: usize): v128 {
  return v128.load64_splat(address)
}

/** (−im, im) of the number at an address, or of its conjugate: the second half of a factor for `times`. */
export function imagsAt(address: usize, signs: v128): v128 {
  return v128.xor(v128.load64_splat(address, 8), signs)
}

export function times(z: v128, reals: v128, imags: v128): v128 {
  return f64x2.add(f64x2.mul(z, reals), f64x2.mul(swap(z), imags))
}

export function timesAt(z: v128, address: usize, signs: v128): v128 {
  return times(z, realsAt(address), imagsAt(address, signs))
}

export function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1)
}

/** Stores Σ conj(a)·x, given the lane-wise sums of a·x and of a·swap(x). */
export function storeInnerProduct(out: usize, direct: v128, crossed: v128): void {
  store<f64>(out, laneSum(direct))
  store<f64>(out, f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1), 8)
}
