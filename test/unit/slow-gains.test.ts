/** The numerics under bodies, rotors and interference, against their definitions. */
import * as math from 'mathjs'
import { describe, expect, it } from 'vitest'
import { Cholesky } from '../../src/core/kernels/cholesky'
import { Envelopes, pieceProducts, TurningPolynomials } from '../../src/core/kernels/envelopes'
import { upload, withScratch } from '../../src/core/kernels/heap'
import { hann, pieceSpectrum, taperedSpectrum } from '../../src/core/kernels/spectrum'
import { at, energy } from '../../src/core/kernels/vector'
import { conjugate, plus, polar, powerOf, scaled, times, ZERO } from '../../src/core/numeric/complex'
import { runsAbove } from '../../src/core/numeric/runs'
import { largestError, noiseVector, range } from '../support/numbers'

const listOf = (count, seed) => {
  const values = noiseVector(count, seed)
  return range(count).map((index) => at(values, index))
}
const onHeap = (list) => upload(Float64Array.from(list.flatMap(({ re, im }) => [re, im])))
const powerAt = (list, cycles) =>
  powerOf(list.map((z, index) => times(z, polar(1, -2 * Math.PI * cycles * index))).reduce(plus, ZERO))

describe('a slow gain on a carrier', () => {
  const span = { first: 7, end: 3008 }
  const carrier = listOf(span.end + 5, 1)
  const timeOf = (index) => (index + 0.5 - span.first) / (span.end - span.first)
  const turn = (cycles, time) => polar(1, 2 * Math.PI * cycles * time)

  /** The share of the carrier under a gain that a fit leaves, and the gain that it finds at 0.4 of the span. */
  const fitted = (space, gain) =>
    withScratch(() => {
      const sent = onHeap(carrier)
      const left = onHeap(
        carrier.map((z, index) =>
          index < span.first || index >= span.end ? ZERO : times(z, gain(timeOf(index))),
        ),
      )
      const before = energy(left)
      const weights = space.solverFor(sent)(space.project(sent, left))
      space.addTo(left, sent, weights, -1)
      return { share: energy(left) / before, gain: space.gainAt(weights, 0.4) }
    })

  it('is followed by splines up to their stated rate, and not far beyond', () => {
    const shareAt = (cycles) => fitted(Envelopes.upTo(20, span), (time) => turn(cycles, time)).share
    expect(shareAt(10)).toBeLessThan(1e-7)
    expect(shareAt(-20)).toBeLessThan(1e-3)
    expect(shareAt(60)).toBeGreaterThan(0.8)
  })

  it('is followed by polynomials on two tones, and read back', () => {
    const truth = (time) => plus(scaled(turn(0, time), 1 + time ** 2), scaled(turn(-6, time), 2 - time))
    const tones = [
      { cycles: 0, orders: 3 },
      { cycles: -6, orders: 2 },
    ]
    const { share, gain } = fitted(new TurningPolynomials(tones, span), truth)
    expect(share).toBeLessThan(1e-4)
    expect(largestError([gain.re, gain.im], [truth(0.4).re, truth(0.4).im])).toBeLessThan(0.02)
  })

  it('shows in the inner products of equal pieces', () => {
    const samples = listOf(40, 2)
    const expected = range(4).flatMap((piece) => {
      const { re, im } = range(9)
        .map((step) => 2 + 9 * piece + step)
        .map((index) => times(conjugate(carrier[index]), samples[index]))
        .reduce(plus, ZERO)
      return [re, im]
    })
    const products = withScratch(() =>
      pieceProducts(onHeap(carrier), onHeap(samples), 4, { first: 2, end: 38 }),
    )
    expect(largestError(products, expected)).toBeLessThan(1e-10)
  })
})

it('the spectra are those of the plain sums', () => {
  const samples = listOf(40, 3)
  withScratch(() => {
    const inPieces = range(16).map((bin) =>
      math.sum([0, 16, 32].map((first) => powerAt(samples.slice(first, first + 16), bin / 16))),
    )
    expect(largestError(pieceSpectrum([onHeap(samples)], 16), inPieces)).toBeLessThan(1e-3)

    const tapered = samples.slice(0, 32).map((z, i) => scaled(z, Math.sin((Math.PI * (i + 0.5)) / 32) ** 2))
    const whole = range(32).map((bin) => powerAt(tapered, bin / 32 - 0.5) / ((32 * 3) / 8))
    expect(largestError(taperedSpectrum([onHeap(samples.slice(0, 32))], hann(32)), whole)).toBeLessThan(1e-9)
  })
})

it.each([1, 4, 7, 18])("Cholesky's factors of size %i solve and invert as mathjs does", (size) => {
  const values = noiseVector(size * size, size)
  const tall = range(2 * size).map((row) => range(size).map((column) => values[row * size + column]))
  const matrix = math.multiply(math.transpose(tall), tall)
  const [factors, inverse] = [Cholesky.of(Float64Array.from(matrix.flat())), math.inv(matrix)]
  expect(largestError(factors.solve(tall[0]), math.multiply(inverse, tall[0]))).toBeLessThan(1e-8)
  expect(
    largestError(
      factors.inverse().flatMap((row) => [...row]),
      inverse.flat(),
    ),
  ).toBeLessThan(1e-8)
})

it('runs above a level bridge a short dip, and leave out what does not pay', () => {
  const values = Float64Array.from([0, 9, 0, 9, ...range(20).map(() => 0), 3, 0, 0, 0, 0, 0, 8])
  expect(runsAbove(values, 1, 5)).toEqual([
    { first: 1, end: 4 },
    { first: 30, end: 31 },
  ])
})
