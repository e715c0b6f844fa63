import { expect, it } from 'vitest'
import { correlationPower } from '../../../src/core/capture/sync/correlator'
import { inverseEnergies } from '../../../src/core/kernels/correlation'
import { upload, withScratch } from '../../../src/core/kernels/heap'
import { at } from '../../../src/core/kernels/vector'
import { conjugate, plus, powerOf, times, ZERO } from '../../../src/core/numeric/complex'
import { sum } from '../../../src/core/numeric/scalar'
import { noiseVector, range } from '../../support/numbers'

it.each([
  [0, 1],
  [-30, 77],
  [5, 2001],
  [900, 4300],
])('the correlation at the places from %i on, %i of them, is the plain sum', (first, count) => {
  const [samples, template] = [noiseVector(5000, 1), noiseVector(61, 2)]
  const sample = (index) => (index >= 0 && index < 5000 ? at(samples, index) : ZERO)
  const plain = (place) =>
    powerOf(
      range(61)
        .map((index) => times(sample(place + index), conjugate(at(template, index))))
        .reduce(plus),
    )
  const power = withScratch(() => correlationPower(upload(samples), upload(template), first, count))
  expect(power).toHaveLength(count)
  expect(Math.max(...power.map((value, lag) => Math.abs(value - plain(first + lag))))).toBeLessThan(1e-3)
})

it('the weights of a search are one over the energy of each window', () => {
  const samples = noiseVector(50, 3)
  const weights = withScratch(() => inverseEnergies(upload(samples), 7, 0.25).slice())
  expect(weights).toHaveLength(44)
  weights.forEach((weight, place) =>
    expect(1 / weight).toBeCloseTo(
      0.25 + sum(range(7).map((index) => powerOf(at(samples, place + index)))),
      9,
    ),
  )
})
