// What range-Doppler maps and their searches spend their time on.
import { bytes, COMPLEX, imagsAt, laneSum, realsAt, signBits, swap, times, timesAt } from './complex'

/** Columns that `addTones` takes at a time, so that their factors stay in the cache. */
const TILE = 64

/** Adds x · Σ d·u at a column, and x · Σ d·conj(u) at its mirror, given Σ d·Re u and Σ d·Im u. */
function addMirrored(out: usize, x: usize, column: usize, mirror: usize, byReals: v128, byImags: v128): void {
  const signs = signBits(false)
  const turned = v128.xor(swap(byImags), signs)
  v128.store(
    out + column,
    f64x2.add(v128.load(out + column), timesAt(f64x2.add(byReals, turned), x + column, signs)),
  )
  if (mirror != column)
    v128.store(
      out + mirror,
      f64x2.add(v128.load(out + mirror), timesAt(f64x2.sub(byReals, turned), x + mirror, signs)),
    )
}

/**
 * out[m, n] += x[m, n] · Σ_q across[q, n] · down[m, q], where each line of `across` gives its first half, and mirrors
 * it with the conjugates. A `pitch` of zero gives every line the same x. It takes two lines and two columns at a time.
 */
export function addTones(
  out: usize,
  x: usize,
  pitch: i32,
  across: usize,
  acrossPitch: i32,
  down: usize,
  count: i32,
  width: i32,
  height: i32,
): void {
  const step = bytes(acrossPitch)
  const half = (width + 1) >> 1
  for (let first = 0; first < half; first += TILE) {
    const end = min(half, first + TILE)
    for (let line = 0; line < height; line += 2) {
      const factors = down + bytes(line * count)
      const last = factors + bytes(count)
      const next = line + 1 < height ? bytes(count) : 0
      for (let column = first; column < end; column += 2) {
        let r0 = f64x2.splat(0)
        let r1 = r0
        let r2 = r0
        let r3 = r0
        let i0 = r0
        let i1 = r0
        let i2 = r0
        let i3 = r0
        for (let d = factors, a = across + bytes(column); d < last; d += COMPLEX, a += step) {
          const upper = v128.load(d)
          const lower = v128.load(d + next)
          let part = v128.load64_splat(a)
          r0 = f64x2.add(r0, f64x2.mul(upper, part))
          r2 = f64x2.add(r2, f64x2.mul(lower, part))
          part = v128.load64_splat(a, 8)
          i0 = f64x2.add(i0, f64x2.mul(upper, part))
          i2 = f64x2.add(i2, f64x2.mul(lower, part))
          part = v128.load64_splat(a, 16)
          r1 = f64x2.add(r1, f64x2.mul(upper, part))
          r3 = f64x2.add(r3, f64x2.mul(lower, part))
          part = v128.load64_splat(a, 24)
          i1 = f64x2.add(i1, f64x2.mul(upper, part))
          i3 = f64x2.add(i3, f64x2.mul(lower, part))
        }
        const left = bytes(column)
        const right = bytes(width - 1 - column)
        let to = out + bytes(line * width)
        let from = x + bytes(line * pitch)
        inline.always(addMirrored(to, from, left, right, r0, i0))
        if (column + 1 < end) inline.always(addMirrored(to, from, left + COMPLEX, right - COMPLEX, r1, i1))
        if (!next) continue
        to += bytes(width)
        from += bytes(pitch)
        inline.always(addMirrored(to, from, left, right, r2, i2))
        if (column + 1 < end) inline.always(addMirrored(to, from, left + COMPLEX, right - COMPLEX, r3, i3))
      }
    }
  }
}

/** out[i] = gain · |x[i]|², where `out` is real, added to what `out` holds if asked. */
export function scaledPower(out: usize, x: usize, count: i32, gain: f64, accumulate: bool): void {
  for (const end = x + bytes(count); x < end; x += COMPLEX, out += 8) {
    const z = v128.load(x)
    const value = gain * laneSum(f64x2.mul(z, z))
    store<f64>(out, accumulate ? value + load<f64>(out) : value)
  }
}

/** 10·log₁₀ of two positive, normal reals, to about 1e−9 dB. */
function inDecibels(x: v128): v128 {
  // x = 2^e · m with m within √2 of one, and ln m = 2·atanh((m − 1) / (m + 1)).
  const exponent = i64x2.shr_s(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52)
  const mantissa = i64x2.sub(x, i64x2.shl(exponent, 52))
  const one = f64x2.splat(1)
  const ratio = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one))
  const square = f64x2.mul(ratio, ratio)
  let series = f64x2.add(f64x2.mul(square, f64x2.splat(1.0 / 11)), f64x2.splat(1.0 / 9))
  series = f64x2.add(f64x2.mul(square, series), f64x2.splat(1.0 / 7))
  series = f64x2.add(f64x2.mul(square, series), f64x2.splat(1.0 / 5))
  series = f64x2.add(f64x2.mul(square, series), f64x2.splat(1.0 / 3))
  series = f64x2.add(f64x2.mul(square, series), one)
  const octaves = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(exponent, exponent, 0, 2, 0, 2))
  return f64x2.add(
    f64x2.mul(octaves, f64x2.splat(10 * Math.LN2 * Math.LOG10E)),
    f64x2.mul(f64x2.mul(ratio, series), f64x2.splat(20 * Math.LOG10E)),
  )
}

/** Replaces each real x by x / `reference` in dB, with that ratio held between 1 / `limit` and `limit`. */
export function decibels(x: usize, count: i32, reference: f64, limit: f64): void {
  const lowest = f64x2.splat(1 / limit)
  for (const end = x + 8 * count; x < end; x += 16) {
    const ratio = f64x2.div(v128.load(x), f64x2.splat(reference))
    v128.store(x, inDecibels(f64x2.pmin(f64x2.pmax(lowest, ratio), f64x2.splat(limit))))
  }
}

/** The sum of each four reals. */
export function blockSums(out: usize, x: usize, count: i32): void {
  for (const end = out + 8 * count; out < end; out += 8, x += 32)
    store<f64>(out, laneSum(f64x2.add(v128.load(x), v128.load(x, 16))))
}

/**
 * The first index from `from` on where a real x exceeds `level` times its scale, or else `count`. Each 2^`shift`
 * share a scale, and `scales` may be null.
 */
export function nextAbove(x: usize, scales: usize, shift: i32, level: f64, from: i32, count: i32): i32 {
  for (; from < count; from++) {
    const limit = scales ? level * load<f64>(scales + 8 * (from >> shift)) : level
    if (load<f64>(x + 8 * from) > limit) return from
    // The rest of a block, or the next few under one level, at once.
    if (from & 3 || (scales && shift < 2)) continue
    const highest = f64x2.pmax(v128.load(x + 8 * from), v128.load(x + 8 * from, 16))
    if (!v128.any_true(f64x2.gt(highest, f64x2.splat(limit)))) from += 3
  }
  return count
}

/** Stores Σz, j·rate·Σ(n − middle)·z and −rate²·Σ(n − middle)²·z, from z's first three running sums. */
function storeMoments(out: usize, pitch: usize, s0: v128, s1: v128, s2: v128, width: i32, rate: f64): void {
  const centre = f64x2.splat(0.5 * (width + 1))
  const first = f64x2.sub(f64x2.mul(centre, s0), s1)
  const second = f64x2.add(f64x2.mul(centre, f64x2.sub(first, s1)), f64x2.sub(f64x2.add(s2, s2), s1))
  v128.store(out, s0)
  v128.store(out + pitch, f64x2.mul(swap(first), f64x2(-rate, rate)))
  v128.store(out + 2 * pitch, f64x2.mul(second, f64x2.splat(-rate * rate)))
}

/**
 * out[k, m] = Σ_n conj(probe[n]) · x[m, n] · (j·rate·(n − middle))^k for k up to 2, where `middle` is that of the
 * probe. Running sums of running sums give the powers without a multiplication. Two lines share each pass.
 */
export function lineMoments(
  out: usize,
  probe: usize,
  x: usize,
  pitch: i32,
  width: i32,
  height: i32,
  rate: f64,
): void {
  const signs = signBits(true)
  for (let line = 0; line < height; line += 2) {
    const next = min(line + 1, height - 1)
    const a = x + bytes(line * pitch)
    const b = x + bytes(next * pitch)
    let a0 = f64x2.splat(0)
    let a1 = a0
    let a2 = a0
    let b0 = a0
    let b1 = a0
    let b2 = a0
    for (let i: usize = 0, end = bytes(width); i < end; i += COMPLEX) {
      const reals = realsAt(probe + i)
      const imags = imagsAt(probe + i, signs)
      a0 = f64x2.add(a0, times(v128.load(a + i), reals, imags))
      b0 = f64x2.add(b0, times(v128.load(b + i), reals, imags))
      a1 = f64x2.add(a1, a0)
      b1 = f64x2.add(b1, b0)
      a2 = f64x2.add(a2, a1)
      b2 = f64x2.add(b2, b1)
    }
    storeMoments(out + bytes(line), bytes(height), a0, a1, a2, width, rate)
    storeMoments(out + bytes(next), bytes(height), b0, b1, b2, width, rate)
  }
}
