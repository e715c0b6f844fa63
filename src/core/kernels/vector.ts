/** Typed wrappers of the vector kernels. The length of `out`, or of the last argument, sets the count. */
import type { Complex } from '../numeric/complex'
import { addressOf, complexes, countOf, type HeapArray, kernels, part, withScratch } from './heap'

export function copy(out: HeapArray, outIndex: number, x: HeapArray, index: number, count: number): void {
  if (count > 0) kernels().copy(addressOf(out, outIndex), addressOf(x, index), count)
}

export function duplicate(x: HeapArray): HeapArray {
  const out = complexes(countOf(x))
  copy(out, 0, x, 0, countOf(x))
  return out
}

/** Zeros `out[first, end)`. */
export function clear(out: HeapArray, first = 0, end = countOf(out)): void {
  if (end > first) kernels().clear(addressOf(out, first), end - first)
}

/** Fills `out[outIndex, outIndex + count)` from `x[index, ...)`, with zeros where that lies outside x. */
export function copyPadded(
  out: HeapArray,
  outIndex: number,
  x: HeapArray,
  index: number,
  count: number,
): void {
  const first = Math.min(count, Math.max(0, -index))
  const end = Math.max(first, Math.min(count, countOf(x) - index))
  clear(out, outIndex, outIndex + first)
  copy(out, outIndex + first, x, index + first, end - first)
  clear(out, outIndex + end, outIndex + count)
}

/** Some numbers of x, to be read: a view, or where they pass its ends a copy with zeros there. */
export function paddedPart(x: HeapArray, first: number, count: number): HeapArray {
  if (first >= 0 && first + count <= countOf(x)) return part(x, first, count)
  const out = complexes(count)
  copyPadded(out, 0, x, first, count)
  return out
}

/** out = factor · x, over `[first, end)` */
export function scale(out: HeapArray, x: HeapArray, factor: Complex, first = 0, end = countOf(out)): void {
  if (end > first)
    kernels().scale(addressOf(out, first), addressOf(x, first), end - first, factor.re, factor.im)
}

/** out += factor · x */
export function addScaled(out: HeapArray, x: HeapArray, factor: Complex): void {
  kernels().addScaled(out.byteOffset, x.byteOffset, countOf(out), factor.re, factor.im)
}

/** out = a ⊙ b */
export function multiply(out: HeapArray, a: HeapArray, b: HeapArray): void {
  kernels().multiply(out.byteOffset, a.byteOffset, b.byteOffset, countOf(out), 0)
}

/** out = a ⊙ b* */
export function multiplyConjugate(out: HeapArray, a: HeapArray, b: HeapArray): void {
  kernels().multiply(out.byteOffset, a.byteOffset, b.byteOffset, countOf(out), 1)
}

/** out[i] = x[i] · j·(first + i·step) */
export function multiplyRamp(out: HeapArray, x: HeapArray, first: number, step: number): void {
  kernels().multiplyRamp(out.byteOffset, x.byteOffset, countOf(out), first, step)
}

/** out[i] = e^(j·(first + i·step)) */
export function fillPhasors(out: HeapArray, first: number, step: number): HeapArray {
  if (out.length > 0) kernels().phasors(out.byteOffset, countOf(out), first, step)
  return out
}

/** out[i] = e^(j2π·cycles·times[i]) */
export function fillPhasorsAt(out: HeapArray, times: Float64Array, cycles: number): HeapArray {
  out.set(times, times.length)
  kernels().phasorsAt(out.byteOffset, addressOf(out, times.length / 2), times.length, cycles)
  return out
}

export function at(x: Float64Array, index: number): Complex {
  return { re: x[2 * index], im: x[2 * index + 1] }
}

/** aᴴx */
export function dot(a: HeapArray, x: HeapArray): Complex {
  return withScratch(() => {
    const out = complexes(1)
    kernels().dot(out.byteOffset, a.byteOffset, x.byteOffset, countOf(x))
    return at(out, 0)
  })
}

/** a_kᴴx for the three equal parts a_k of `triple`. */
export function dot3(triple: HeapArray, x: HeapArray): [Complex, Complex, Complex] {
  return withScratch(() => {
    const out = complexes(3)
    kernels().dot3(out.byteOffset, triple.byteOffset, countOf(triple) / 3, x.byteOffset, countOf(x))
    return [at(out, 0), at(out, 1), at(out, 2)]
  })
}

/** Σ |x|² */
export function energy(x: HeapArray): number {
  return kernels().energy(x.byteOffset, countOf(x))
}

/** The largest absolute value among all the reals of x, or NaN if any is not finite. */
export function largest(x: HeapArray): number {
  return kernels().largest(x.byteOffset, x.length)
}

/** Σ |x|⁴ */
export function fourthMoment(x: HeapArray): number {
  return kernels().fourthMoment(x.byteOffset, countOf(x))
}

/** Returns x · T_k(2|x|² / (|x|² + knee) − 1) for Chebyshev's first polynomials after the constant. */
export function powerPolynomials(x: HeapArray, knee: number, orders: number): HeapArray[] {
  const count = countOf(x)
  const out = complexes(orders * count)
  kernels().powerPolynomials(out.byteOffset, x.byteOffset, count, knee, orders)
  return Array.from({ length: orders }, (_, order) => part(out, order * count, count))
}

/** Takes out of a residual the real multiple of an image that leaves least, and returns that multiple. */
export function takeBest(residual: HeapArray, image: HeapArray): number {
  const stride = dot(image, residual).re / energy(image) || 0
  addScaled(residual, image, { re: -stride, im: 0 })
  return stride
}
