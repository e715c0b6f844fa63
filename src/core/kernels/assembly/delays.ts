// A few echoes of one signal, at whole samples. The signal is in single precision, so a vector holds two of its samples.
// `delays` are reals, and a loop may read one sample past its end.
import {
  bytes,
  COMPLEX,
  firstOf,
  pairOf,
  secondOf,
  signBits,
  storeInnerProduct,
  swap,
  times,
} from './complex'

/** Samples that are taken at a time, so that they stay in the first cache. */
const CHUNK = 512
const SINGLES = memory.data(8 * CHUNK, 16)

function delayed(x: usize, delays: usize, echo: i32): usize {
  return x - 8 * (load<f64>(delays + 8 * echo) as i32)
}

/** An odd count is made even with a zero. `out` may be x. */
export function toSingles(out: usize, x: usize, count: i32): void {
  for (; count > 1; count -= 2, x += 2 * COMPLEX, out += COMPLEX)
    v128.store(out, pairOf(v128.load(x), v128.load(x, 16)))
  if (count) v128.store(out, f32x4.demote_f64x2_zero(v128.load(x)))
}

/** out[i] += Σ amplitudes[k] · x[i − delays[k]] */
export function addDelayed(
  out: usize,
  x: usize,
  count: i32,
  delays: usize,
  amplitudes: usize,
  echoes: i32,
): void {
  for (; count > 0; count -= CHUNK, out += bytes(CHUNK), x += 8 * CHUNK) {
    const end = bytes(min(count, CHUNK))
    memory.fill(SINGLES, 0, 8 * CHUNK)
    for (let echo = 0; echo < echoes; echo++) {
      const from = delayed(x, delays, echo)
      const reals = f32x4.splat(load<f64>(amplitudes + bytes(echo)) as f32)
      const imags = v128.xor(f32x4.splat(load<f64>(amplitudes + bytes(echo), 8) as f32), signBits<f32>(false))
      for (let i: usize = 0; i < end >> 1; i += COMPLEX)
        v128.store(
          SINGLES + i,
          f32x4.add(v128.load(SINGLES + i), times<f32>(v128.load(from + i), reals, imags)),
        )
    }
    for (let i: usize = 0; i < end; i += COMPLEX)
      v128.store(out + i, f64x2.add(v128.load(out + i), firstOf(v128.load64_zero(SINGLES + (i >> 1)))))
  }
}

/** out[k] += Σ conj(x[i − delays[k]]) · samples[i]. `out` has room for one more number. */
export function projectDelayed(
  out: usize,
  x: usize,
  samples: usize,
  count: i32,
  delays: usize,
  echoes: i32,
): void {
  const product = out + bytes(echoes)
  for (; count > 0; count -= CHUNK, samples += bytes(CHUNK), x += 8 * CHUNK) {
    const end = bytes(min(count, CHUNK))
    toSingles(SINGLES, samples, min(count, CHUNK))
    for (let echo = 0; echo < echoes; echo++) {
      const from = delayed(x, delays, echo)
      let direct = f32x4.splat(0)
      let crossed = direct
      for (let i: usize = 0; i < end >> 1; i += COMPLEX) {
        const left = v128.load(from + i)
        const right = v128.load(SINGLES + i)
        direct = f32x4.add(direct, f32x4.mul(left, right))
        crossed = f32x4.add(crossed, f32x4.mul(left, swap<f32>(right)))
      }
      storeInnerProduct(
        product,
        f64x2.add(firstOf(direct), secondOf(direct)),
        f64x2.add(firstOf(crossed), secondOf(crossed)),
      )
      v128.store(out + bytes(echo), f64x2.add(v128.load(out + bytes(echo)), v128.load(product)))
    }
  }
}
