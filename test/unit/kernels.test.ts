import { describe, expect, it } from 'vitest'
import { beamBank } from '../../src/core/kernels/beams'
import { addPower } from '../../src/core/kernels/correlation'
import { fft, fftColumns, fftPairColumns, fftPairs } from '../../src/core/kernels/fft'
import * as grid from '../../src/core/kernels/grid'
import { complexes, part, reals, upload, withScratch, zeros } from '../../src/core/kernels/heap'
import { cellsAbove, toDecibels, ToneSum } from '../../src/core/kernels/map'
import * as pairs from '../../src/core/kernels/pairs'
import * as vector from '../../src/core/kernels/vector'
import { conjugate, plus, polar, powerOf, scaled, times, ZERO } from '../../src/core/numeric/complex'
import { toDb } from '../../src/core/numeric/decibels'
import { sum } from '../../src/core/numeric/scalar'
import { largestError, noiseVector, range } from '../support/numbers'

const [WIDTH, HEIGHT] = [13, 5]
const COUNT = WIDTH * HEIGHT
function listOf(count, seed) {
  const values = noiseVector(count, seed)
  return range(count).map((i) => vector.at(values, i))
}
const flat = (list) => list.flatMap(({ re, im }) => [re, im])
const onHeap = (list) => upload(Float64Array.from(flat(list)))
const inner = (left, right) => right.map((z, i) => times(conjugate(left[i]), z)).reduce(plus, ZERO)
const [a, b, across, down] = [listOf(COUNT, 1), listOf(COUNT, 2), listOf(WIDTH, 3), listOf(HEIGHT, 4)]
const probes = listOf(3 * WIDTH, 5)
const factor = { re: 0.3, im: -1.7 }
const outer = (i) => times(across[i % WIDTH], down[Math.floor(i / WIDTH)])

/** Runs a kernel that writes into a copy of `a`. */
const into = (kernel) => () => {
  const out = onHeap(a)
  kernel(out)
  return out
}

describe('each kernel matches plain TypeScript', () => {
  it.each([
    [
      'fillPhasorsAt',
      into((out) =>
        vector.fillPhasorsAt(
          out,
          Float64Array.from(b, ({ re }) => re),
          7.3,
        ),
      ),
      flat(b.map(({ re }) => polar(1, 2 * Math.PI * 7.3 * re))),
    ],
    ['scale', into((out) => vector.scale(out, onHeap(b), factor)), flat(b.map((z) => times(z, factor)))],
    [
      'addScaled',
      into((out) => vector.addScaled(out, onHeap(b), factor)),
      flat(a.map((z, i) => plus(z, times(b[i], factor)))),
    ],
    ['multiply', into((out) => vector.multiply(out, out, onHeap(b))), flat(a.map((z, i) => times(z, b[i])))],
    [
      'multiplyConjugate',
      into((out) => vector.multiplyConjugate(out, out, onHeap(b))),
      flat(a.map((z, i) => times(z, conjugate(b[i])))),
    ],
    [
      'multiplyRamp',
      into((out) => vector.multiplyRamp(out, out, 2, -0.1)),
      flat(a.map((z, i) => times(z, { re: 0, im: 2 - 0.1 * i }))),
    ],
    [
      'fillPhasors',
      into((out) => vector.fillPhasors(out, 0.4, -2.1)),
      flat(a.map((_, i) => polar(1, 0.4 - 2.1 * i))),
    ],
    [
      'copyPadded',
      into((out) => vector.copyPadded(out, 1, onHeap(down), -2, 9)),
      flat([a[0], ZERO, ZERO, ...down, ZERO, ZERO, ...a.slice(10)]),
    ],
    ['dot', () => flat([vector.dot(onHeap(a), onHeap(b))]), flat([inner(a, b)])],
    [
      'dot3',
      () => flat(vector.dot3(onHeap(probes), onHeap(across))),
      flat(range(3).map((k) => inner(probes.slice(k * WIDTH), across))),
    ],
    ['energy', () => [vector.energy(onHeap(a))], [sum(a.map(powerOf))]],
    ['fourthMoment', () => [vector.fourthMoment(onHeap(a))], [sum(a.map((z) => powerOf(z) ** 2))]],
    [
      'copyBlock',
      into((out) => grid.copyBlock(out, WIDTH, onHeap(b), 7, 3, 2)),
      flat(
        a.map((z, i) => (i < 2 * WIDTH && i % WIDTH < 3 ? b[7 * Math.floor(i / WIDTH) + (i % WIDTH)] : z)),
      ),
    ],
    [
      'multiplyOuter',
      into((out) => grid.multiplyOuter(out, onHeap(b), onHeap(across), onHeap(down))),
      flat(b.map((z, i) => times(z, outer(i)))),
    ],
    [
      'multiplyOuter, accumulating',
      into((out) => grid.multiplyOuter(out, onHeap(b), onHeap(across), onHeap(down), { accumulate: true })),
      flat(b.map((z, i) => plus(a[i], times(z, outer(i))))),
    ],
    [
      'addOuter',
      into((out) => grid.addOuter(out, onHeap(across), onHeap(down))),
      flat(a.map((z, i) => plus(z, outer(i)))),
    ],
    [
      'projectLines',
      () => grid.projectLines(onHeap(a), onHeap(probes)),
      flat(
        range(3).flatMap((k) =>
          range(HEIGHT).map((m) => inner(probes.slice(k * WIDTH), a.slice(m * WIDTH, (m + 1) * WIDTH))),
        ),
      ),
    ],
    [
      'columnEnergy',
      () => grid.columnEnergy(onHeap(a), WIDTH),
      range(WIDTH).map((n) => sum(range(HEIGHT).map((m) => powerOf(a[m * WIDTH + n])))),
    ],
  ])('%s', (_, kernel, expected) => {
    expect(withScratch(() => largestError(kernel(), expected))).toBeLessThan(1e-12)
  })

  it.each([1, 2, 3, 4, 11])('largest, of %i reals, and NaN where one is not finite', (count) => {
    const values = Float64Array.from(flat(a).slice(0, count))
    for (const index of range(count)) {
      const withOne = (value) =>
        withScratch(() => vector.largest(upload(values.map((own, i) => (i === index ? value : own)))))
      expect([-50, NaN, Infinity].map(withOne)).toEqual([50, NaN, NaN])
    }
  })

  it('powerPolynomials', () => {
    withScratch(() =>
      vector.powerPolynomials(onHeap(a), 3, 4).forEach((line, order) => {
        const gainOf = (z) => Math.cos((order + 1) * Math.acos((2 * powerOf(z)) / (powerOf(z) + 3) - 1))
        expect(largestError(line, flat(a.map((z) => scaled(z, gainOf(z)))))).toBeLessThan(1e-12)
      }),
    )
  })

  it('gram', () => {
    const lines = range(6).map((seed) => listOf(300, seed))
    withScratch(() => {
      const products = grid.gram(onHeap(lines.flat()), 300)
      const pairs = range(6).flatMap((q) => range(q + 1).map((p) => [p, q]))
      const expected = flat(pairs.map(([p, q]) => inner(lines[p], lines[q])))
      expect(
        largestError(flat(pairs.map(([p, q]) => vector.at(products, 6 * q + p))), expected),
      ).toBeLessThan(1e-11)
    })
  })

  it.each([
    [13, 5],
    [12, 4],
    [1, 1],
  ])('ToneSum on %i by %i', (width, height) => {
    const steps = [0.3, -2.2]
    const tones = (i) =>
      steps
        .map((step, q) =>
          times(b[7 * q + Math.floor(i / width)], polar(1, step * ((i % width) - (width - 1) / 2))),
        )
        .reduce(plus, ZERO)
    const cells = a.slice(0, width * height)
    withScratch(() => {
      const [total, out] = [new ToneSum(2, width, height), onHeap(cells)]
      steps.forEach((step, q) => total.set(q, step, onHeap(b.slice(7 * q, 7 * q + height))))
      total.addTo(out, onHeap(b.slice(0, cells.length)))
      expect(largestError(out, flat(cells.map((z, i) => plus(z, times(b[i], tones(i))))))).toBeLessThan(1e-12)
    })
  })

  it('cellsAbove, which ignores what lies past the end', () => {
    withScratch(() => {
      const power = upload(Float64Array.of(3, 0, 5, 4, 1, 9)).subarray(0, 5)
      expect(cellsAbove(power, 2)).toEqual([0, 2, 3])
      expect(cellsAbove(power, 2, upload(Float64Array.of(2, 0, 1, 2, 0.25, 0)))).toEqual([2, 4])
    })
  })

  it.each([
    [
      { cells: 21, stride: 2, guard: 1, reach: 4 },
      { cells: 9, stride: 1, guard: 2, reach: 3 },
    ],
    [
      { cells: 5, stride: 1, guard: 1, reach: 2 },
      { cells: 1, stride: 1, guard: 0, reach: 0 },
    ],
  ])('ringSums on %o by %o', (x, y) => {
    const map = noiseVector(x.cells * y.cells, 6).slice(0, x.cells * y.cells)
    const steps = ({ reach }) => range(2 * reach + 1).map((step) => step - reach)
    const moved = (axis, cell, step) => (cell + step * axis.stride + axis.cells) % axis.cells
    const ring = steps(x).flatMap((i) =>
      steps(y).flatMap((j) => (Math.abs(i) > x.guard || Math.abs(j) > y.guard ? [[i, j]] : [])),
    )
    const expected = range(map.length).map((cell) =>
      sum(
        ring.map(
          ([i, j]) => map[moved(y, Math.floor(cell / x.cells), j) * x.cells + moved(x, cell % x.cells, i)],
        ),
      ),
    )
    expect(withScratch(() => largestError(grid.ringSums(upload(map), x, y), expected))).toBeLessThan(1e-12)
  })
})

it('the decibel kernel matches Math.log10 at any scale, and holds its limits', () => {
  const powers = [
    0,
    5e-324,
    1e-40,
    1,
    3,
    3 * Math.SQRT2,
    1e40,
    Infinity,
    ...range(601).map((n) => 1.26 ** (n - 300)),
  ]
  withScratch(() => {
    const levels = toDecibels(upload(Float64Array.from(powers)), 3)
    powers.forEach((power, index) => expect(levels[index]).toBeCloseTo(toDb(power / 3), 8))
  })
})

describe('pairs in single precision', () => {
  const interleaved = (first, second) => flat(first.flatMap((z, i) => [z, second[i]]))
  const later = a.map((z, i) => times(z, across[i % WIDTH]))
  const paired = () => pairs.pairUp(onHeap(a), onHeap(across))

  it('hold a signal and its product with some factors', () => {
    withScratch(() => {
      const both = paired()
      pairs.multiplyPairs(both, onHeap(b))
      const expected = interleaved(...[a, later].map((list) => list.map((z, i) => times(z, b[i]))))
      expect(largestError(pairs.singlesOf(both), expected)).toBeLessThan(2e-6)
    })
  })

  it('split their products with others into two lines', () => {
    withScratch(() => {
      const [out, joined] = [
        complexes(2 * COUNT),
        (first, second) => pairs.joinPairs(complexes(COUNT), onHeap(first), onHeap(second)),
      ]
      pairs.splitProducts(out, paired(), joined(b, a), joined(later, b))
      const lines = [
        a.map((z, i) => times(z, conjugate(b[i]))),
        later.map((z, i) => times(z, conjugate(a[i]))),
      ]
      const expected = lines.flatMap((line) =>
        interleaved(...[later, b].map((factors) => line.map((z, i) => times(z, factors[i])))),
      )
      expect(largestError(pairs.singlesOf(out), expected)).toBeLessThan(2e-5)
    })
  })

  it.each([1, 512, 1027])('add and project the echoes of a signal, over %i samples', (count) => {
    const [signal, samples, delays] = [listOf(count + 10, 6), listOf(count, 7), [0, 3, 8]]
    const echoes = delays.map((delay) => signal.slice(9 - delay, 9 - delay + count))
    withScratch(() => {
      const [singles, out] = [pairs.toSingles(complexes(count + 10), onHeap(signal)), onHeap(samples)]
      const products = pairs.projectDelayed(out, singles, 9, delays)
      expect(largestError(flat(products), flat(echoes.map((echo) => inner(echo, samples))))).toBeLessThan(
        1e-4,
      )
      pairs.addDelayed(out, singles, 9, delays, down)
      const sums = samples.map((z, i) => echoes.map((echo, k) => times(echo[i], down[k])).reduce(plus, z))
      expect(largestError(out, flat(sums))).toBeLessThan(2e-6)
    })
  })

  it('give their powers, added up and weighted by column', () => {
    const expected = a.flatMap((z, i) => [z, later[i]].map((each) => 2 * (i % WIDTH) * powerOf(each)))
    withScratch(() => {
      const [out, gains, whole] = [
        reals(2 * COUNT),
        upload(Float64Array.from(range(WIDTH))),
        reals(3).fill(1),
      ]
      pairs.weightedPower(out, paired(), gains, false)
      const highest = pairs.weightedPower(out, paired(), gains, true)
      expect(largestError([...out, highest], [...expected, Math.max(...expected)])).toBeLessThan(1e-4)
      addPower({ sum: whole }, 0, part(paired(), 4, whole.length), 0)
      expect(
        largestError(
          whole,
          a.slice(4, 7).map((z) => 1 + powerOf(z)),
        ),
      ).toBeLessThan(1e-6)
    })
  })

  it('add up in the lines that are named, from any half sample', () => {
    withScratch(() => {
      const out = zeros(2)
      pairs.addLines(out, 1, upload(Float64Array.of(1, 0, 1)), paired(), {
        firstHalf: 3,
        width: 1,
        pitch: WIDTH,
      })
      const expected = [later[14], a[15], plus(later[1], later[27]), plus(a[2], a[28])]
      expect(largestError(pairs.singlesOf(out), flat(expected))).toBeLessThan(1e-6)
    })
  })

  // Every radix, and a length that needs Bluestein's transform.
  it.each([2, 96, 280, 143, 134])('are transformed as doubles are, at length %i', (length) => {
    const [first, factors] = [listOf(3 * length, 7), listOf(3 * length, 8)]
    const second = first.map((z, i) => times(z, factors[i]))
    const ways = [
      [fft, fftPairs, 'inverse', length],
      [fftColumns, fftPairColumns, 'forward', 3, length - 1],
    ]
    for (const [ofDoubles, ofPairs, ...shape] of ways) {
      withScratch(() => {
        const [signals, both] = [[first, second].map(onHeap), pairs.pairUp(onHeap(first), onHeap(factors))]
        for (const signal of signals) ofDoubles(signal, ...shape)
        ofPairs(both, ...shape)
        const expected = interleaved(...signals.map((signal) => first.map((_, i) => vector.at(signal, i))))
        expect(largestError(pairs.singlesOf(both), expected)).toBeLessThan(2e-6 * Math.sqrt(length))
      })
    }
  })
})

it.each([0, 3, 6])('a bank of seven beams finds the share of a wave near beam %i', (nearest) => {
  const beams = range(7).map((beam) => range(5).map((element) => polar(1, 0.8 * beam * element)))
  const wave = range(5).map((element) => polar(3, 1 + (0.8 * nearest + 0.1) * element))
  const phasors = Float64Array.from(beams.flat().flatMap(({ re, im }) => [re, im]))
  const share = withScratch(() => beamBank(phasors, Array(7).fill(4))(wave))
  expect(share).toBeCloseTo((Math.sin(0.25) / (5 * Math.sin(0.05))) ** 2 / 4, 5)
})

describe('the heap', () => {
  it('keeps earlier arrays valid when it grows', () => {
    withScratch(() => {
      const early = onHeap(a)
      complexes(1 << 22)
      expect([...early]).toEqual(flat(a))
    })
  })

  it('frees a scope that throws, and refuses what cannot fit', () => {
    const next = () => withScratch(() => complexes(1).byteOffset)
    const before = next()
    expect(() => withScratch(() => [complexes(100), complexes(2 ** 29)])).toThrow(/working memory/)
    expect(next()).toBe(before)
  })
})
