// Pairs of complex numbers in single precision, each in the room of one in double precision.
import { bytes, COMPLEX, firstOf, pairOf, secondOf, signBits, timesAt } from './complex'

/** out[i] = (x[i], x[i] · factors[i]). `out` may be x. */
export function pairUp(out: usize, x: usize, factors: usize, count: i32): void {
  const signs = signBits(false)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const z = v128.load(x + i)
    v128.store(out + i, pairOf(z, timesAt(z, factors + i, signs)))
  }
}

/** Multiplies both numbers of each pair by a factor in double precision. */
export function multiplyPairs(pairs: usize, factors: usize, count: i32): void {
  const signs = signBits(false)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const pair = v128.load(pairs + i)
    const first = timesAt(firstOf(pair), factors + i, signs)
    v128.store(pairs + i, pairOf(first, timesAt(secondOf(pair), factors + i, signs)))
  }
}

/** Adds `width` pairs of each line of x to the line of `out` that `lines` names. */
export function addPairLines(
  out: usize,
  lines: usize,
  x: usize,
  pitch: i32,
  outPitch: i32,
  width: i32,
  height: i32,
): void {
  for (let line = 0; line < height; line++, x += bytes(pitch)) {
    const sum = out + bytes(outPitch * (load<f64>(lines + 8 * line) as i32))
    for (let i: usize = 0, end = bytes(width); i < end; i += COMPLEX)
      v128.store(sum + i, f32x4.add(v128.load(sum + i), v128.load(x + i)))
  }
}

/** Writes or adds gains[n] · |x[m, n]|² for both numbers of each pair, as reals, and returns the highest result. */
export function pairPower(
  out: usize,
  x: usize,
  gains: usize,
  width: i32,
  height: i32,
  accumulate: bool,
): f64 {
  let highest = f64x2.splat(0)
  for (let line = 0; line < height; line++) {
    for (let gain = gains, end = x + bytes(width); x < end; x += COMPLEX, out += COMPLEX, gain += 8) {
      const pair = v128.load(x)
      const parts = v128.shuffle<f32>(pair, pair, 0, 2, 1, 3)
      const reals = firstOf(parts)
      const imags = secondOf(parts)
      let power = f64x2.mul(
        f64x2.add(f64x2.mul(reals, reals), f64x2.mul(imags, imags)),
        v128.load64_splat(gain),
      )
      if (accumulate) power = f64x2.add(power, v128.load(out))
      v128.store(out, power)
      highest = f64x2.pmax(highest, power)
    }
  }
  return max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1))
}
