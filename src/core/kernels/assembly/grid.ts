// Operations on arrays of `height` lines of `width` complex numbers.
import { bytes, COMPLEX, imagsAt, laneSum, realsAt, signBits, times, timesAt } from './complex'
import { addScaled, dot3 } from './vector'

/** Copies a block between arrays whose lines are `outPitch` and `pitch` numbers apart. */
export function copyBlock(out: usize, outPitch: i32, x: usize, pitch: i32, width: i32, height: i32): void {
  for (let line = 0; line < height; line++, out += bytes(outPitch), x += bytes(pitch)) {
    for (let i: usize = 0, end = bytes(width); i < end; i += COMPLEX) v128.store(out + i, v128.load(x + i))
  }
}

export function transpose(out: usize, x: usize, width: i32, height: i32): void {
  for (let top = 0; top < height; top += 8) {
    for (let column = 0; column < width; column++) {
      for (let line = top, end = min(height, top + 8); line < end; line++) {
        v128.store(out + bytes(column * height + line), v128.load(x + bytes(line * width + column)))
      }
    }
  }
}

/** out[m, n] = x[m, n] · across[n] · down[m], added to what `out` holds if asked. */
export function multiplyOuter(
  out: usize,
  outPitch: i32,
  x: usize,
  pitch: i32,
  across: usize,
  down: usize,
  width: i32,
  height: i32,
  accumulate: bool,
): void {
  const signs = signBits(false)
  const end = bytes(width)
  for (let line = 0; line < height; line++, out += bytes(outPitch), x += bytes(pitch), down += COMPLEX) {
    const reals = realsAt(down)
    const imags = imagsAt(down, signs)
    for (let i: usize = 0; i < end; i += COMPLEX) {
      const product = times(timesAt(v128.load(x + i), across + i, signs), reals, imags)
      v128.store(out + i, accumulate ? f64x2.add(product, v128.load(out + i)) : product)
    }
  }
}

/** out[m, n] += across[n] · down[m] */
export function addOuter(out: usize, across: usize, down: usize, width: i32, height: i32): void {
  for (let line = 0; line < height; line++, out += bytes(width), down += COMPLEX) {
    addScaled(out, across, width, load<f64>(down), load<f64>(down, 8))
  }
}

/** out[k, m] = Σ_n conj(probes[k, n]) · x[m, n], for three probes. `out` has room for three more numbers. */
export function projectLines(out: usize, probes: usize, x: usize, width: i32, height: i32): void {
  const sums = out + bytes(3 * height)
  for (let line = 0; line < height; line++, x += bytes(width)) {
    dot3(sums, probes, width, x, width)
    for (let k = 0; k < 3; k++) v128.store(out + bytes(k * height + line), v128.load(sums + bytes(k)))
  }
}

/** out[n] += Σ_m |x[m, n]|², where `out` is real. */
export function addColumnEnergy(out: usize, x: usize, width: i32, height: i32): void {
  for (let line = 0; line < height; line++) {
    for (let sum = out, end = x + bytes(width); x < end; x += COMPLEX, sum += 8) {
      const z = v128.load(x)
      store<f64>(sum, load<f64>(sum) + laneSum(f64x2.mul(z, z)))
    }
  }
}

/** Samples of each line that `gram` takes at a time, so that even 200 lines stay in the cache. */
const GRAM_CHUNK = 256

/**
 * out[q, p] += Σ conj(x[p]) · x[q], for lines in groups of three and each p up to the end of q's group.
 * `out` has room for three more numbers.
 */
export function addGram(out: usize, x: usize, width: i32, height: i32): void {
  const sums = out + bytes(height * height)
  for (let first = 0; first < width; first += GRAM_CHUNK) {
    const count = min(GRAM_CHUNK, width - first)
    for (let p = 0; p < height; p += 3) {
      for (let q = p; q < height; q++) {
        dot3(sums, x + bytes(p * width + first), width, x + bytes(q * width + first), count)
        addScaled(out + bytes(q * height + p), sums, 3, 1, 0)
      }
    }
  }
}
