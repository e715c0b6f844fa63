// Real symmetric band matrices, in which entry (i, j) is element (i + 1)·reach + j, and the knots that they couple.
import { bytes, COMPLEX, laneSum, signBits, swap, timesAt } from './complex'

function entry(values: usize, reach: i32, row: i32, column: i32): usize {
  return values + 8 * ((row + 1) * reach + column)
}

function realDot(a: usize, b: usize, count: i32): f64 {
  let even = f64x2.splat(0)
  let odd = even
  let rest: f64 = 0
  const end = a + 8 * count
  for (; count & 3; count--, a += 8, b += 8) rest += load<f64>(a) * load<f64>(b)
  for (; a < end; a += 32, b += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a), v128.load(b)))
    odd = f64x2.add(odd, f64x2.mul(v128.load(a, 16), v128.load(b, 16)))
  }
  return rest + laneSum(f64x2.add(even, odd))
}

/** Replaces A by the lower triangular L of A = LLᵀ, and returns ln det A. */
export function factorBanded(values: usize, size: i32, reach: i32): f64 {
  let logDeterminant: f64 = 0
  for (let row = 0; row < size; row++) {
    const first = max(0, row - reach)
    const own = entry(values, reach, row, first)
    // The newest entry stays out of the vectors, which would otherwise wait for it to be stored.
    let newest: f64 = 0
    for (let column = first; column <= row; column++) {
      const at = entry(values, reach, row, column)
      const diagonal = entry(values, reach, column, column)
      let value = load<f64>(at)
      if (column > first) {
        value -= realDot(own, entry(values, reach, column, first), column - first - 1)
        value -= newest * load<f64>(diagonal - 8)
      }
      if (column < row) newest = value * (1 / load<f64>(diagonal))
      else {
        // Rounding can take a pivot to zero or below, where the data say far more than the prior.
        const pivot = max(value, 1e-14 * load<f64>(at))
        newest = Math.sqrt(pivot)
        logDeterminant += Math.log(pivot)
      }
      store<f64>(at, newest)
    }
  }
  return logDeterminant
}

/** x ← L⁻¹x, where x has a line of `width` complex numbers for each row. It may read three numbers past its end. */
export function solveLower(values: usize, size: i32, reach: i32, x: usize, width: i32): void {
  const pitch = bytes(width)
  for (let row = 0; row < size; row++) {
    const first = max(0, row - reach)
    const diagonal = entry(values, reach, row, row)
    const inverse = f64x2.splat(1 / load<f64>(diagonal))
    for (let column = 0; column < width; column += 4) {
      let a = f64x2.splat(0)
      let b = a
      let c = a
      let d = a
      let at = x + pitch * first + bytes(column)
      for (let weight = entry(values, reach, row, first); weight < diagonal; weight += 8, at += pitch) {
        const factor = v128.load64_splat(weight)
        a = f64x2.add(a, f64x2.mul(v128.load(at), factor))
        b = f64x2.add(b, f64x2.mul(v128.load(at, 16), factor))
        c = f64x2.add(c, f64x2.mul(v128.load(at, 32), factor))
        d = f64x2.add(d, f64x2.mul(v128.load(at, 48), factor))
      }
      finish(at, a, inverse)
      if (column + 1 < width) finish(at + 16, b, inverse)
      if (column + 2 < width) finish(at + 32, c, inverse)
      if (column + 3 < width) finish(at + 48, d, inverse)
    }
  }
}

function finish(at: usize, known: v128, inverse: v128): void {
  v128.store(at, f64x2.mul(f64x2.sub(v128.load(at), known), inverse))
}

/**
 * Shares each a[i] · conj(b[i]), with its parts swapped, between the knots on either side of it. Sample i lies
 * `start + i` samples after knot 0. Knots are `spacing` samples apart, and `pitch` numbers in `out`.
 */
export function addToKnots(
  out: usize,
  pitch: i32,
  a: usize,
  b: usize,
  count: i32,
  start: f64,
  spacing: i32,
): void {
  const signs = signBits(true)
  const rate = f64x2.splat(1.0 / spacing)
  for (let done = 0; done < count; done += spacing, out += bytes(pitch)) {
    const size = min(spacing, count - done)
    let total = f64x2.splat(0)
    let running = total
    for (const end = a + bytes(size); a < end; a += COMPLEX, b += COMPLEX) {
      total = f64x2.add(total, timesAt(v128.load(a), b, signs))
      running = f64x2.add(running, total)
    }
    const late = f64x2.mul(f64x2.sub(f64x2.mul(total, f64x2.splat(start + size)), running), rate)
    v128.store(out, f64x2.add(v128.load(out), swap(f64x2.sub(total, late))))
    v128.store(out + bytes(pitch), f64x2.add(v128.load(out + bytes(pitch)), swap(late)))
  }
}
