// Passes of a Stockham FFT, by decimation in frequency. A pass of radix r reads x[q + s·(p + k·m)] and writes
//   y[q + s·(r·p + j)] = W^(j·p) · Σ_k x_k · e^(∓j2πjk/r),   for p < m and q < s,
// where W is the (r·m)-th root of unity. `run` is s in bytes, `leg` is s·m in bytes, and `turn` is the distance
// in bytes from W^0 to W^1 in the table of roots. `signs` conjugates the roots for an inverse transform.
import { COMPLEX, imagsAt, realsAt, signBits, swap, times, timesAt } from './complex'

/** Of one, two and three sevenths of a turn. */
const COS1 = 0.6234898018587336
const COS2 = -0.22252093395631434
const COS3 = -0.900968867902419
const SIN1 = 0.7818314824680298
const SIN2 = 0.9749279121818236
const SIN3 = 0.43388373911755823

/** z·(−j) forwards and z·j backwards, where `quarter` is the opposite of the roots' sign bits. */
function rotate<T>(z: v128, quarter: v128): v128 {
  return v128.xor(swap<T>(z), quarter)
}

function scaled<T>(z: v128, factor: f64): v128 {
  return v128.mul<T>(z, v128.splat<T>(factor as T))
}

export function pass2<T>(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
  for (let end = x + leg, w = roots; x < end; y += run, w += turn) {
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      v128.store(y, v128.add<T>(a, b))
      v128.store(y + run, timesAt<T>(v128.sub<T>(a, b), w, signs))
    }
  }
}

export function pass3<T>(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
  const sine = v128.xor(v128.splat<T>(Math.sqrt(0.75) as T), signBits<T>(!inverse))
  for (let end = x + leg, w: usize = 0; x < end; y += 2 * run, w += turn) {
    const re1 = realsAt<T>(roots + w)
    const im1 = imagsAt<T>(roots + w, signs)
    const re2 = realsAt<T>(roots + 2 * w)
    const im2 = imagsAt<T>(roots + 2 * w, signs)
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      const c = v128.load(x + 2 * leg)
      const sum = v128.add<T>(b, c)
      const even = v128.sub<T>(a, scaled<T>(sum, 0.5))
      const odd = v128.mul<T>(swap<T>(v128.sub<T>(b, c)), sine)
      v128.store(y, v128.add<T>(a, sum))
      v128.store(y + run, times<T>(v128.add<T>(even, odd), re1, im1))
      v128.store(y + 2 * run, times<T>(v128.sub<T>(even, odd), re2, im2))
    }
  }
}

export function pass4<T>(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
  const quarter = signBits<T>(!inverse)
  const end = x + leg
  // At p = 0 every twiddle is one. That is the whole of a last pass.
  for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
    const a = v128.load(x)
    const b = v128.load(x + leg)
    const c = v128.load(x + 2 * leg)
    const d = v128.load(x + 3 * leg)
    const odd = rotate<T>(v128.sub<T>(b, d), quarter)
    v128.store(y, v128.add<T>(v128.add<T>(a, c), v128.add<T>(b, d)))
    v128.store(y + run, v128.add<T>(v128.sub<T>(a, c), odd))
    v128.store(y + 2 * run, v128.sub<T>(v128.add<T>(a, c), v128.add<T>(b, d)))
    v128.store(y + 3 * run, v128.sub<T>(v128.sub<T>(a, c), odd))
  }
  for (let w = turn; x < end; w += turn) {
    const re1 = realsAt<T>(roots + w)
    const im1 = imagsAt<T>(roots + w, signs)
    const re2 = realsAt<T>(roots + 2 * w)
    const im2 = imagsAt<T>(roots + 2 * w, signs)
    const re3 = realsAt<T>(roots + 3 * w)
    const im3 = imagsAt<T>(roots + 3 * w, signs)
    const stop = x + run
    y += 3 * run
    do {
      const a = v128.load(x)
      const b = v128.load(x + leg)
      const c = v128.load(x + 2 * leg)
      const d = v128.load(x + 3 * leg)
      const odd = rotate<T>(v128.sub<T>(b, d), quarter)
      v128.store(y, v128.add<T>(v128.add<T>(a, c), v128.add<T>(b, d)))
      v128.store(y + run, times<T>(v128.add<T>(v128.sub<T>(a, c), odd), re1, im1))
      v128.store(y + 2 * run, times<T>(v128.sub<T>(v128.add<T>(a, c), v128.add<T>(b, d)), re2, im2))
      v128.store(y + 3 * run, times<T>(v128.sub<T>(v128.sub<T>(a, c), odd), re3, im3))
      x += COMPLEX
      y += COMPLEX
    } while (x < stop)
  }
}

export function pass5<T>(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
  const quarter = signBits<T>(!inverse)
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
      const sum1 = v128.add<T>(b, e)
      const sum2 = v128.add<T>(c, d)
      const gap1 = rotate<T>(v128.sub<T>(b, e), quarter)
      const gap2 = rotate<T>(v128.sub<T>(c, d), quarter)
      const even1 = v128.add<T>(a, v128.add<T>(scaled<T>(sum1, cos1), scaled<T>(sum2, cos2)))
      const even2 = v128.add<T>(a, v128.add<T>(scaled<T>(sum1, cos2), scaled<T>(sum2, cos1)))
      const odd1 = v128.add<T>(scaled<T>(gap1, sin1), scaled<T>(gap2, sin2))
      const odd2 = v128.sub<T>(scaled<T>(gap1, sin2), scaled<T>(gap2, sin1))
      v128.store(y, v128.add<T>(a, v128.add<T>(sum1, sum2)))
      v128.store(y + run, timesAt<T>(v128.add<T>(even1, odd1), roots + w, signs))
      v128.store(y + 2 * run, timesAt<T>(v128.add<T>(even2, odd2), roots + 2 * w, signs))
      v128.store(y + 3 * run, timesAt<T>(v128.sub<T>(even2, odd2), roots + 3 * w, signs))
      v128.store(y + 4 * run, timesAt<T>(v128.sub<T>(even1, odd1), roots + 4 * w, signs))
    }
  }
}

/** a·x + b·y + c·z */
function mixed<T>(a: v128, x: f64, b: v128, y: f64, c: v128, z: f64): v128 {
  return v128.add<T>(v128.add<T>(scaled<T>(a, x), scaled<T>(b, y)), scaled<T>(c, z))
}

/** A slot has fourteen symbols, so most transforms over time have this radix. */
export function pass7<T>(
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
  const quarter = signBits<T>(!inverse)
  for (let end = x + leg, w: usize = 0; x < end; y += 6 * run, w += turn) {
    for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
      const a = v128.load(x)
      let low = v128.load(x + leg)
      let high = v128.load(x + 6 * leg)
      const sum1 = v128.add<T>(low, high)
      const gap1 = rotate<T>(v128.sub<T>(low, high), quarter)
      low = v128.load(x + 2 * leg)
      high = v128.load(x + 5 * leg)
      const sum2 = v128.add<T>(low, high)
      const gap2 = rotate<T>(v128.sub<T>(low, high), quarter)
      low = v128.load(x + 3 * leg)
      high = v128.load(x + 4 * leg)
      const sum3 = v128.add<T>(low, high)
      const gap3 = rotate<T>(v128.sub<T>(low, high), quarter)
      v128.store(y, v128.add<T>(v128.add<T>(a, sum1), v128.add<T>(sum2, sum3)))
      let even = v128.add<T>(a, mixed<T>(sum1, COS1, sum2, COS2, sum3, COS3))
      let odd = mixed<T>(gap1, SIN1, gap2, SIN2, gap3, SIN3)
      v128.store(y + run, timesAt<T>(v128.add<T>(even, odd), roots + w, signs))
      v128.store(y + 6 * run, timesAt<T>(v128.sub<T>(even, odd), roots + 6 * w, signs))
      even = v128.add<T>(a, mixed<T>(sum1, COS2, sum2, COS3, sum3, COS1))
      odd = mixed<T>(gap1, SIN2, gap2, -SIN3, gap3, -SIN1)
      v128.store(y + 2 * run, timesAt<T>(v128.add<T>(even, odd), roots + 2 * w, signs))
      v128.store(y + 5 * run, timesAt<T>(v128.sub<T>(even, odd), roots + 5 * w, signs))
      even = v128.add<T>(a, mixed<T>(sum1, COS3, sum2, COS1, sum3, COS2))
      odd = mixed<T>(gap1, SIN3, gap2, -SIN1, gap3, SIN2)
      v128.store(y + 3 * run, timesAt<T>(v128.add<T>(even, odd), roots + 3 * w, signs))
      v128.store(y + 4 * run, timesAt<T>(v128.sub<T>(even, odd), roots + 4 * w, signs))
    }
  }
}

/** Radix 8 as the last pass, where m = 1 and there are no twiddles. */
export function lastPass8<T>(x: usize, y: usize, run: usize, inverse: bool): void {
  const quarter = signBits<T>(!inverse)
  for (const stop = x + run; x < stop; x += COMPLEX, y += COMPLEX) {
    const x0 = v128.load(x)
    const x4 = v128.load(x + 4 * run)
    const x2 = v128.load(x + 2 * run)
    const x6 = v128.load(x + 6 * run)
    const gap26 = rotate<T>(v128.sub<T>(x2, x6), quarter)
    const even0 = v128.add<T>(v128.add<T>(x0, x4), v128.add<T>(x2, x6))
    const even2 = v128.sub<T>(v128.add<T>(x0, x4), v128.add<T>(x2, x6))
    const even1 = v128.add<T>(v128.sub<T>(x0, x4), gap26)
    const even3 = v128.sub<T>(v128.sub<T>(x0, x4), gap26)
    const x1 = v128.load(x + run)
    const x5 = v128.load(x + 5 * run)
    const x3 = v128.load(x + 3 * run)
    const x7 = v128.load(x + 7 * run)
    const gap37 = rotate<T>(v128.sub<T>(x3, x7), quarter)
    const odd0 = v128.add<T>(v128.add<T>(x1, x5), v128.add<T>(x3, x7))
    const odd2 = rotate<T>(v128.sub<T>(v128.add<T>(x1, x5), v128.add<T>(x3, x7)), quarter)
    const plain1 = v128.add<T>(v128.sub<T>(x1, x5), gap37)
    const plain3 = v128.sub<T>(v128.sub<T>(x1, x5), gap37)
    const odd1 = scaled<T>(v128.add<T>(rotate<T>(plain1, quarter), plain1), Math.SQRT1_2)
    const odd3 = scaled<T>(v128.sub<T>(rotate<T>(plain3, quarter), plain3), Math.SQRT1_2)
    v128.store(y, v128.add<T>(even0, odd0))
    v128.store(y + run, v128.add<T>(even1, odd1))
    v128.store(y + 2 * run, v128.add<T>(even2, odd2))
    v128.store(y + 3 * run, v128.add<T>(even3, odd3))
    v128.store(y + 4 * run, v128.sub<T>(even0, odd0))
    v128.store(y + 5 * run, v128.sub<T>(even1, odd1))
    v128.store(y + 6 * run, v128.sub<T>(even2, odd2))
    v128.store(y + 7 * run, v128.sub<T>(even3, odd3))
  }
}

/** Sums and differences of the inputs k and r − k of one odd butterfly: room for a radix up to 64. */
const pairs = memory.data(1024, 16)

/** Any odd radix, in r²/2 operations a butterfly by the symmetry of its roots. */
export function passOdd<T>(
  radix: usize,
  x: usize,
  y: usize,
  run: usize,
  leg: usize,
  roots: usize,
  turn: usize,
  inverse: bool,
): void {
  const signs = signBits<T>(inverse)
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
        v128.store(pairs + 32 * k, v128.add<T>(a, b))
        v128.store(pairs + 32 * k, v128.xor(swap<T>(v128.sub<T>(a, b)), signs), 16)
        total = v128.add<T>(total, v128.add<T>(a, b))
      }
      v128.store(y, total)
      for (let j: usize = 1; j <= half; j++) {
        let even = first
        let odd = f64x2.splat(0)
        for (let k: usize = 1, angle: usize = 0; k <= half; k++) {
          angle += j * spoke
          angle = select(angle - circle, angle, angle >= circle)
          even = v128.add<T>(even, v128.mul<T>(v128.load(pairs + 32 * k), realsAt<T>(roots + angle)))
          odd = v128.add<T>(
            odd,
            v128.mul<T>(v128.load(pairs + 32 * k, 16), realsAt<T>(roots + angle + sizeof<T>())),
          )
        }
        v128.store(y + j * run, timesAt<T>(v128.add<T>(even, odd), roots + j * w, signs))
        v128.store(y + (radix - j) * run, timesAt<T>(v128.sub<T>(even, odd), roots + (radix - j) * w, signs))
      }
    }
  }
}
