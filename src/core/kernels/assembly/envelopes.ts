// A carrier under an envelope that is a polynomial on each of some equal pieces. Sample i lies `start + i·step` pieces
// along, and each piece has `terms` complex numbers, from the constant up.
import { bytes, COMPLEX, signBits, timesAt } from './complex'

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
  for (let i = 0; i < count; i++, carrier += COMPLEX, x += COMPLEX) {
    const place = start + i * step
    const piece = Math.floor(place)
    const u = f64x2.splat(place - piece)
    let term = timesAt(v128.load(x), carrier, signs)
    for (let at = moments + bytes(terms * (piece as i32)), end = at + bytes(terms); at < end; at += COMPLEX) {
      v128.store(at, f64x2.add(v128.load(at), term))
      term = f64x2.mul(term, u)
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
  for (let i = 0; i < count; i++, carrier += COMPLEX, out += COMPLEX) {
    const place = start + i * step
    const piece = Math.floor(place)
    const u = f64x2.splat(place - piece)
    const first = series + bytes(terms * (piece as i32))
    let at = first + bytes(terms - 1)
    let value = v128.load(at)
    while (at > first) {
      at -= COMPLEX
      value = f64x2.add(f64x2.mul(value, u), v128.load(at))
    }
    v128.store(out, f64x2.add(v128.load(out), timesAt(value, carrier, signs)))
  }
}
