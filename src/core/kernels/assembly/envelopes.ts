// A carrier under an envelope that is a polynomial on each of some equal pieces. Sample i lies `start + i·step` pieces
// along, and each piece has `terms` complex numbers, from the constant up.
import { bytes, COMPLEX, signBits, timesAt } from './complex'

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
