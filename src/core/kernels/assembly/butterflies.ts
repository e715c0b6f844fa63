// Passes of a Stockham FFT, by decimation in frequency. A pass of radix r reads x[q + s·(p + k·m)] and writes
//   y[q + s·(r·p + j)] = W^(j·p) · Σ_k x_k · e^(∓j2πjk/r),   for p < m and q < s,
// where W is the (r·m)-th root of unity. `run` is s in bytes, `leg` is s·m in bytes, and `turn` is the distance
// in bytes from W^0 to W^1 in the table of roots. `signs` conjugates the roots for an inverse transform.
import { COMPLEX, imagsAt, realsAt, signBits, swap, times, timesAt } from './complex'

/** z·(−j) forwards and z·j backwards, where `quarter` is the opposite of the roots' sign bits. */
function rotate(z: v128, quarter: v128): v128 {
  return v128.xor(swap(z), quarter)
}

function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor))
}

export function pass2(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits(inverse)
  for (let end = x + leg, w = roots; x < end; y += run, w += turn) {
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      v128.store(y, f64x2.add(a, b))
      v128.store(y + run, timesAt(f64x2.sub(a, b), w, signs))
    }
  }
}

export function pass3(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits(inverse)
  const sine = v128.xor(f64x2.splat(Math.sqrt(0.75)), signBits(!inverse))
  for (let end = x + leg, w: usize = 0; x < end; y += 2 * run, w += turn) {
    const re1 = realsAt(roots + w)
    const im1 = imagsAt(roots + w, signs)
    const re2 = realsAt(roots + 2 * w)
    const im2 = imagsAt(roots + 2 * w, signs)
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      const c = v128.load(x + 2 * leg)
      const sum = f64x2.add(b, c)
      const even = f64x2.sub(a, scaled(sum, 0.5))
      const odd = f64x2.mul(swap(f64x2.sub(b, c)), sine)
      v128.store(y, f64x2.add(a, sum))
      v128.store(y + run, times(f64x2.add(even, odd), re1, im1))
      v128.store(y + 2 * run, times(f64x2.sub(even, odd), re2, im2))
    }
  }
}

export function pass4(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits(inverse)
  const quarter = signBits(!inverse)
  const end = x + leg
  // At p = 0 every twiddle is one. That is the whole of a last pass.
  for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
    const a = v128.load(x)
    const b = v128.load(x + leg)
    const c = v128.load(x + 2 * leg)
    const d = v128.load(x + 3 * leg)
    const odd = rotate(f64x2.sub(b, d), quarter)
    v128.store(y, f64x2.add(f64x2.add(a, c), f64x2.add(b, d)))
    v128.store(y + run, f64x2.add(f64x2.sub(a, c), odd))
    v128.store(y + 2 * run, f64x2.sub(f64x2.add(a, c), f64x2.add(b, d)))
    v128.store(y + 3 * run, f64x2.sub(f64x2.sub(a, c), odd))
  }
  for (let w = turn; x < end; w += turn) {
    const re1 = realsAt(roots + w)
    const im1 = imagsAt(roots + w, signs)
    const re2 = realsAt(roots + 2 * w)
    const im2 = imagsAt(roots + 2 * w, signs)
    const re3 = realsAt(roots + 3 * w)
    const im3 = imagsAt(roots + 3 * w, signs)
    const stop = x + run
    y += 3 * run
    do {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      const c = v128.load(x + 2 * leg)
      const d = v128.load(x + 3 * leg)
      const odd = rotate(f64x2.sub(b, d), quarter)
      v128.store(y, f64x2.add(f64x2.add(a, c), f64x2.add(b, d)))
      v128.store(y + run, times(f64x2.add(f64x2.sub(a, c), odd), re1, im1))
      v128.store(y + 2 * run, times(f64x2.sub(f64x2.add(a, c), f64x2.add(b, d)), re2, im2))
      v128.store(y + 3 * run, times(f64x2.sub(f64x2.sub(a, c), odd), re3, im3))
      x += COMPLEX
      y += COMPLEX
    } while (x < stop)
  }
}

export function pass5(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits(inverse)
  const quarter = signBits(!inverse)
  const cos1 = (Math.sqrt(5) - 1) / 4
  const cos2 = -(Math.sqrt(5) + 1) / 4
  const sin1 = Math.sqrt(1 - cos1 * cos1)
  const sin2 = Math.sqrt(1 - cos2 * cos2)
  for (let end = x + leg, w: usize = 0; x < end; y += 4 * run, w += turn) {
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      const c = v128.load(x + 2 * leg)
      const d = v128.load(x + 3 * leg)
      const e = v128.load(x + 4 * leg)
      const sum1 = f64x2.add(b, e)
      const sum2 = f64x2.add(c, d)
      const gap1 = rotate(f64x2.sub(b, e), quarter)
      const gap2 = rotate(f64x2.sub(c, d), quarter)
      const even1 = f64x2.add(a, f64x2.add(scaled(sum1, cos1), scaled(sum2, cos2)))
      const even2 = f64x2.add(a, f64x2.add(scaled(sum1, cos2), scaled(sum2, cos1)))
      const odd1 = f64x2.add(scaled(gap1, sin1), scaled(gap2, sin2))
      const odd2 = f64x2.sub(scaled(gap1, sin2), scaled(gap2, sin1))
      v128.store(y, f64x2.add(a, f64x2.add(sum1, sum2)))
      v128.store(y + run, timesAt(f64x2.add(even1, odd1), roots + w, signs))
      v128.store(y + 2 * run, timesAt(f64x2.add(even2, odd2), roots + 2 * w, signs))
      v128.store(y + 3 * run, timesAt(f64x2.sub(even2, odd2), roots + 3 * w, signs))
      v128.store(y + 4 * run, timesAt(f64x2.sub(even1, odd1), roots + 4 * w, signs))
    }
  }
}

/** Radix 8 as the last pass, where m = 1 and there are no twiddles. */
export function lastPass8(x: usize, y: usize, run: usize, inverse: bool): void {
  const quarter = signBits(!inverse)
  for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
    const x0 = v128.load(x)
    const x4 = v128.load(x + 4 * run)
    const x2 = v128.load(x + 2 * run)
    const x6 = v128.load(x + 6 * run)
    const gap26 = rotate(f64x2.sub(x2, x6), quarter)
    const even0 = f64x2.add(f64x2.add(x0, x4), f64x2.add(x2, x6))
    const even2 = f64x2.sub(f64x2.add(x0, x4), f64x2.add(x2, x6))
    const even1 = f64x2.add(f64x2.sub(x0, x4), gap26)
    const even3 = f64x2.sub(f64x2.sub(x0, x4), gap26)
    const x1 = v128.load(x + run)
    const x5 = v128.load(x + 5 * run)
    const x3 = v128.load(x + 3 * run)
    const x7 = v128.load(x + 7 * run)
    const gap37 = rotate(f64x2.sub(x3, x7), quarter)
    const odd0 = f64x2.add(f64x2.add(x1, x5), f64x2.add(x3, x7))
    const odd2 = rotate(f64x2.sub(f64x2.add(x1, x5), f64x2.add(x3, x7)), quarter)
    const plain1 = f64x2.add(f64x2.sub(x1, x5), gap37)
    const plain3 = f64x2.sub(f64x2.sub(x1, x5), gap37)
    const odd1 = scaled(f64x2.add(rotate(plain1, quarter), plain1), Math.SQRT1_2)
    const odd3 = scaled(f64x2.sub(rotate(plain3, quarter), plain3), Math.SQRT1_2)
    v128.store(y, f64x2.add(even0, odd0))
    v128.store(y + run, f64x2.add(even1, odd1))
    v128.store(y + 2 * run, f64x2.add(even2, odd2))
    v128.store(y + 3 * run, f64x2.add(even3, odd3))
    v128.store(y + 4 * run, f64x2.sub(even0, odd0))
    v128.store(y + 5 * run, f64x2.sub(even1, odd1))
    v128.store(y + 6 * run, f64x2.sub(even2, odd2))
    v128.store(y + 7 * run, f64x2.sub(even3, odd3))
  }
}

/** Sums and differences of the inputs k and r − k of one odd butterfly: room for a radix up to 64. */
const pairs = memory.data(1024, 16)

/** Any odd radix, in r²/2 operations a butterfly by the symmetry of its roots. */
export function passOdd(
  radix: usize,
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits(inverse)
  const half = radix >> 1
  const spoke = turn * (leg / run)
  const circle = spoke * radix
  for (let end = x + leg, w: usize = 0; x < end; y += (radix - 1) * run, w += turn) {
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const first = v128.load(x)
      let total = first
      for (let k: usize = 1; k <= half; k++) {
        const a = v128.load(x + k * leg)
        const b = v128.load(x + (radix - k) * leg)
        v128.store(pairs + 32 * k, f64x2.add(a, b))
        v128.store(pairs + 32 * k, v128.xor(swap(f64x2.sub(a, b)), signs), 16)
        total = f64x2.add(total, f64x2.add(a, b))
      }
      v128.store(y, total)
      for (let j: usize = 1; j <= half; j++) {
        let even = first
        let odd = f64x2.splat(0)
        for (let k: usize = 1, angle: usize = 0; k <= half; k++) {
          angle += j * spoke
          angle = select(angle - circle, angle, angle >= circle)
          even = f64x2.add(even, f64x2.mul(v128.load(pairs + 32 * k), v128.load64_splat(roots + angle)))
          odd = f64x2.add(odd, f64x2.mul(v128.load(pairs + 32 * k, 16), v128.load64_splat(roots + angle, 8)))
        }
        v128.store(y + j * run, timesAt(f64x2.add(even, odd), roots + j * w, signs))
        v128.store(y + (radix - j) * run, timesAt(f64x2.sub(even, odd), roots + (radix - j) * w, signs))
      }
    }
  }
}
