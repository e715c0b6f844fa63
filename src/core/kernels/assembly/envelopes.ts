// A carrier under an envelope that is a polynomial on each of some equal pieces. Sample i lies `start + i·step` pieces
// along, and each piece has `terms` complex numbers, from the constant up.
import { bytes, COMPLEX, signBits, timesAt } from './complex'
import { addScaled, clear, copy } from './vector'

/** The terms that stay in registers. An envelope has at most so many, and moments at most twice as many. */
const HELD = 6
const TERMS = memory.data(16 * HELD, 16)

function line(constant: v128, slope: v128, u: v128): v128 {
  return f64x2.add(constant, f64x2.mul(slope, u))
}

/** The sample after the last of the piece that holds sample i. */
function pieceEnd(i: i32, count: i32, start: f64, step: f64): i32 {
  return min(count, max(i + 1, Math.ceil((Math.floor(start + i * step) + 1 - start) / step) as i32))
}

/** With one term or two, a piece's sums stay in registers: the sum of the running sums gives the first moment. */
function addLinearMoments(
  moments: usize,
  carrier: usize,
  x: usize,
  count: i32,
  start: f64,
  step: f64,
  terms: i32,
): void {
  const signs = signBits(true)
  for (let i = 0; i < count;) {
    const piece = Math.floor(start + i * step)
    let total = f64x2.splat(0)
    let running = total
    for (const end = pieceEnd(i, count, start, step); i < end; i++, carrier += COMPLEX, x += COMPLEX) {
      total = f64x2.add(total, timesAt(v128.load(x), carrier, signs))
      running = f64x2.add(running, total)
    }
    const at = moments + bytes(terms * (piece as i32))
    const first = f64x2.sub(
      f64x2.mul(total, f64x2.splat(start + i * step - piece)),
      f64x2.mul(running, f64x2.splat(step)),
    )
    v128.store(at, f64x2.add(v128.load(at), total))
    if (terms == 2) v128.store(at, f64x2.add(v128.load(at, 16), first), 16)
  }
}

function addUnderLines(
  out: usize,
  carrier: usize,
  series: usize,
  count: i32,
  start: f64,
  step: f64,
  terms: i32,
): void {
  const signs = signBits(false)
  for (let i = 0; i < count;) {
    const piece = Math.floor(start + i * step)
    const slope = terms == 2 ? v128.load(series + bytes(terms * (piece as i32)), 16) : f64x2.splat(0)
    const rise = f64x2.mul(slope, f64x2.splat(step))
    let value = f64x2.add(
      v128.load(series + bytes(terms * (piece as i32))),
      f64x2.mul(slope, f64x2.splat(start + i * step - piece)),
    )
    for (const end = pieceEnd(i, count, start, step); i < end; i++, carrier += COMPLEX, out += COMPLEX) {
      v128.store(out, f64x2.add(v128.load(out), timesAt(value, carrier, signs)))
      value = f64x2.add(value, rise)
    }
  }
}

/** moments[piece, k] += Σ conj(carrier) · x · u^k, where u runs from 0 to 1 on the piece. */
export function addPieceMoments(
  moments: usize,
  carrier: usize,
  x: usize,
  count: i32,
  start: f64,
  step: f64,
  terms: i32,
): void {
  if (terms <= 2) return addLinearMoments(moments, carrier, x, count, start, step, terms)
  const signs = signBits(true)
  for (let first = 0, end: i32; first < count; first = end) {
    end = pieceEnd(first, count, start, step)
    const piece = Math.floor(start + first * step)
    for (let power = 0; power < terms; power += HELD) {
      let m0 = f64x2.splat(0)
      let m1 = m0
      let m2 = m0
      let m3 = m0
      let m4 = m0
      let m5 = m0
      for (let i = first; i < end; i++) {
        const u = f64x2.splat(start + i * step - piece)
        const square = f64x2.mul(u, u)
        let even = timesAt(v128.load(x + bytes(i)), carrier + bytes(i), signs)
        if (power) even = f64x2.mul(f64x2.mul(even, square), f64x2.mul(square, square))
        m0 = f64x2.add(m0, even)
        m1 = f64x2.add(m1, f64x2.mul(even, u))
        even = f64x2.mul(even, square)
        m2 = f64x2.add(m2, even)
        m3 = f64x2.add(m3, f64x2.mul(even, u))
        even = f64x2.mul(even, square)
        m4 = f64x2.add(m4, even)
        m5 = f64x2.add(m5, f64x2.mul(even, u))
      }
      v128.store(TERMS, m0)
      v128.store(TERMS, m1, 16)
      v128.store(TERMS, m2, 32)
      v128.store(TERMS, m3, 48)
      v128.store(TERMS, m4, 64)
      v128.store(TERMS, m5, 80)
      addScaled(moments + bytes(terms * (piece as i32) + power), TERMS, min(HELD, terms - power), 1, 0)
    }
  }
}

/** out += carrier · the envelope */
export function addUnderEnvelope(
  out: usize,
  carrier: usize,
  series: usize,
  count: i32,
  start: f64,
  step: f64,
  terms: i32,
): void {
  if (terms <= 2) return addUnderLines(out, carrier, series, count, start, step, terms)
  const signs = signBits(false)
  clear(TERMS, HELD)
  for (let i = 0; i < count;) {
    const piece = Math.floor(start + i * step)
    copy(TERMS, series + bytes(terms * (piece as i32)), terms)
    const c0 = v128.load(TERMS)
    const c1 = v128.load(TERMS, 16)
    const c2 = v128.load(TERMS, 32)
    const c3 = v128.load(TERMS, 48)
    const c4 = v128.load(TERMS, 64)
    const c5 = v128.load(TERMS, 80)
    for (const end = pieceEnd(i, count, start, step); i < end; i++, carrier += COMPLEX, out += COMPLEX) {
      const u = f64x2.splat(start + i * step - piece)
      const square = f64x2.mul(u, u)
      const value = line(line(c0, c1, u), line(line(c2, c3, u), line(c4, c5, u), square), square)
      v128.store(out, f64x2.add(v128.load(out), timesAt(value, carrier, signs)))
    }
  }
}
