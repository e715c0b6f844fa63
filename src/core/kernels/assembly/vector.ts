// Element-wise operations and inner products on complex vectors.
import { bytes, COMPLEX, laneSum, signBits, storeInnerProduct, swap, times, timesAt } from './complex'

export function copy(out: usize, x: usize, count: i32): void {
  memory.copy(out, x, bytes(count))
}

export function clear(out: usize, count: i32): void {
  memory.fill(out, 0, bytes(count))
}

/** out = (re + j·im) · x */
export function scale(out: usize, x: usize, count: i32, re: f64, im: f64): void {
  const reals = f64x2.splat(re)
  const imags = f64x2(-im, im)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    v128.store(out + i, times(v128.load(x + i), reals, imags))
  }
}

/** out += (re + j·im) · x */
export function addScaled(out: usize, x: usize, count: i32, re: f64, im: f64): void {
  const reals = f64x2.splat(re)
  const imags = f64x2(-im, im)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    v128.store(out + i, f64x2.add(v128.load(out + i), times(v128.load(x + i), reals, imags)))
  }
}

/** out = a · b, or a · conj(b) */
export function multiply(out: usize, a: usize, b: usize, count: i32, conjugate: bool): void {
  const signs = signBits(conjugate)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    v128.store(out + i, timesAt(v128.load(a + i), b + i, signs))
  }
}

/** out[i] = x[i] · j·(first + i·step): the derivative of a phase ramp. */
export function multiplyRamp(out: usize, x: usize, count: i32, first: f64, step: f64): void {
  let ramp = f64x2(-first, first)
  const rise = f64x2(-step, step)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    v128.store(out + i, f64x2.mul(swap(v128.load(x + i)), ramp))
    ramp = f64x2.add(ramp, rise)
  }
}

/** out[i] = e^(j·(first + i·step)). Each doubling takes a fresh sine, so the error grows only with log i. */
export function phasors(out: usize, count: i32, first: f64, step: f64): void {
  v128.store(out, f64x2(Math.cos(first), Math.sin(first)))
  for (let done = 1; done < count; done <<= 1) {
    scale(out + bytes(done), out, min(done, count - done), Math.cos(step * done), Math.sin(step * done))
  }
}

/** One step of Horner's rule for the series of a cosine, or of sin x / x, at the term of some order. */
function nested(square: v128, order: f64, inner: v128): v128 {
  return f64x2.sub(
    f64x2.splat(1),
    f64x2.mul(f64x2.mul(square, f64x2.splat(1 / (order * (order - 1)))), inner),
  )
}

/** That series from the order 2 or 3 on, to rounding within an eighth of a turn. */
function series(square: v128, order: f64): v128 {
  const tail = nested(
    square,
    order + 10,
    nested(square, order + 12, nested(square, order + 14, f64x2.splat(1))),
  )
  const middle = nested(square, order + 4, nested(square, order + 6, nested(square, order + 8, tail)))
  return nested(square, order, nested(square, order + 2, middle))
}

/** out[i] = e^(j2π·cycles·moments[i]). The moments may lie in the second half of `out`. */
export function phasorsAt(out: usize, moments: usize, count: i32, cycles: f64): void {
  for (; count > 0; count -= 2, out += 2 * COMPLEX, moments += 16) {
    const turns = f64x2.mul(f64x2.splat(cycles), v128.load(moments))
    const quarter = f64x2.mul(f64x2.sub(turns, f64x2.nearest(turns)), f64x2.splat(Math.PI / 2))
    const square = f64x2.mul(quarter, quarter)
    let cos = inline.always(series(square, 2))
    let sin = f64x2.mul(quarter, inline.always(series(square, 3)))
    for (let doubling = 0; doubling < 2; doubling++) {
      const product = f64x2.mul(cos, sin)
      cos = f64x2.sub(f64x2.mul(cos, cos), f64x2.mul(sin, sin))
      sin = f64x2.add(product, product)
    }
    v128.store(out, v128.shuffle<f64>(cos, sin, 0, 2))
    if (count > 1) v128.store(out, v128.shuffle<f64>(cos, sin, 1, 3), 16)
  }
}

/** Stores Σ conj(a)·x. */
export function dot(out: usize, a: usize, x: usize, count: i32): void {
  let direct = f64x2.splat(0)
  let crossed = direct
  // Two sums of each kind, so that no addition waits for the last.
  let nextDirect = direct
  let nextCrossed = direct
  if (count & 1) {
    direct = f64x2.mul(v128.load(a), v128.load(x))
    crossed = f64x2.mul(v128.load(a), swap(v128.load(x)))
  }
  for (let i = bytes(count & 1), end = bytes(count); i < end; i += 2 * COMPLEX) {
    let left = v128.load(a + i)
    let right = v128.load(x + i)
    direct = f64x2.add(direct, f64x2.mul(left, right))
    crossed = f64x2.add(crossed, f64x2.mul(left, swap(right)))
    left = v128.load(a + i, 16)
    right = v128.load(x + i, 16)
    nextDirect = f64x2.add(nextDirect, f64x2.mul(left, right))
    nextCrossed = f64x2.add(nextCrossed, f64x2.mul(left, swap(right)))
  }
  storeInnerProduct(out, f64x2.add(direct, nextDirect), f64x2.add(crossed, nextCrossed))
}

/** Stores Σ conj(a_k)·x for three adjacent vectors a_k, `pitch` numbers apart, in one pass over x. */
export function dot3(out: usize, a: usize, pitch: i32, x: usize, count: i32): void {
  const b = a + bytes(pitch)
  const c = b + bytes(pitch)
  let directA = f64x2.splat(0)
  let crossedA = directA
  let directB = directA
  let crossedB = directA
  let directC = directA
  let crossedC = directA
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const right = v128.load(x + i)
    const swapped = swap(right)
    const leftA = v128.load(a + i)
    const leftB = v128.load(b + i)
    const leftC = v128.load(c + i)
    directA = f64x2.add(directA, f64x2.mul(leftA, right))
    crossedA = f64x2.add(crossedA, f64x2.mul(leftA, swapped))
    directB = f64x2.add(directB, f64x2.mul(leftB, right))
    crossedB = f64x2.add(crossedB, f64x2.mul(leftB, swapped))
    directC = f64x2.add(directC, f64x2.mul(leftC, right))
    crossedC = f64x2.add(crossedC, f64x2.mul(leftC, swapped))
  }
  storeInnerProduct(out, directA, crossedA)
  storeInnerProduct(out + COMPLEX, directB, crossedB)
  storeInnerProduct(out + 2 * COMPLEX, directC, crossedC)
}

function squaresAt(x: usize): v128 {
  const z = v128.load(x)
  return f64x2.mul(z, z)
}

/** Σ |x|² */
export function energy(x: usize, count: i32): f64 {
  let total = f64x2.splat(0)
  const end = x + bytes(count)
  for (; count & 3; count--, x += COMPLEX) total = f64x2.add(total, squaresAt(x))
  for (; x < end; x += 4 * COMPLEX) {
    const first = f64x2.add(squaresAt(x), squaresAt(x + 16))
    total = f64x2.add(total, f64x2.add(first, f64x2.add(squaresAt(x + 32), squaresAt(x + 48))))
  }
  return laneSum(total)
}

/** The largest absolute value among some reals, or NaN if any is not finite. */
export function largest(x: usize, count: i32): f64 {
  let even = f64x2.splat(count & 1 ? abs(load<f64>(x)) : 0)
  let odd = count & 2 ? f64x2.abs(v128.load(x + 8 * (count & 1))) : even
  let flaws = f64x2.add(f64x2.sub(even, even), f64x2.sub(odd, odd))
  for (let at = x + 8 * (count & 3), end = x + 8 * count; at < end; at += 2 * COMPLEX) {
    const first = f64x2.abs(v128.load(at))
    const second = f64x2.abs(v128.load(at, 16))
    even = f64x2.pmax(even, first)
    odd = f64x2.pmax(odd, second)
    flaws = f64x2.add(flaws, f64x2.add(f64x2.sub(first, first), f64x2.sub(second, second)))
  }
  even = f64x2.pmax(even, odd)
  return max(f64x2.extract_lane(even, 0), f64x2.extract_lane(even, 1)) + laneSum(flaws)
}

/** Σ |x|⁴ */
export function fourthMoment(x: usize, count: i32): f64 {
  let total = count & 1 ? f64x2(laneSum(squaresAt(x)) * laneSum(squaresAt(x)), 0) : f64x2.splat(0)
  for (let at = x + bytes(count & 1), end = x + bytes(count); at < end; at += 2 * COMPLEX) {
    const first = squaresAt(at)
    const second = squaresAt(at + COMPLEX)
    const powers = f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3))
    total = f64x2.add(total, f64x2.mul(powers, powers))
  }
  return laneSum(total)
}

/** Writes x · T_k(2|x|² / (|x|² + knee) − 1), with Chebyshev's polynomials from the first, each `count` after the last. */
export function powerPolynomials(out: usize, x: usize, count: i32, knee: f64, orders: i32): void {
  const knees = f64x2.splat(knee)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const squares = squaresAt(x + i)
    const power = f64x2.add(squares, swap(squares))
    const argument = f64x2.div(f64x2.sub(power, knees), f64x2.add(power, knees))
    let before = v128.load(x + i)
    let value = f64x2.mul(before, argument)
    for (let order = 0, at = out + i; order < orders; order++, at += end) {
      v128.store(at, value)
      const next = f64x2.sub(f64x2.mul(f64x2.add(argument, argument), value), before)
      before = value
      value = next
    }
  }
}

/**
 * Replaces an even count of reals by a polynomial's values there, and writes its slopes and half its curvatures after
 * them. `series` has the highest power first.
 */
export function polynomials(x: usize, count: i32, series: usize, terms: i32): void {
  for (const end = x + 8 * count; x < end; x += COMPLEX) {
    const u = v128.load(x)
    let value = f64x2.splat(0)
    let slope = value
    let halfCurve = value
    for (let term = 0; term < terms; term++) {
      halfCurve = f64x2.add(f64x2.mul(halfCurve, u), slope)
      slope = f64x2.add(f64x2.mul(slope, u), value)
      value = f64x2.add(f64x2.mul(value, u), v128.load64_splat(series + 8 * term))
    }
    v128.store(x, value)
    v128.store(x + 8 * count, slope)
    v128.store(x + 16 * count, halfCurve)
  }
}
