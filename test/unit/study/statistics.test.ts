import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { RandomStream } from '../../../src/core/numeric/random'
import { addExactly, mergeSums, rounded } from '../../../src/core/study/exact-sum'
import { proportion, rate, ratio } from '../../../src/core/study/intervals'
import { remaining, shardSpan, trialCount, union } from '../../../src/core/study/spans'
import { addTerms } from '../../../src/core/study/tally'
import { range } from '../../support/numbers'

function sumOf(terms: number[]) {
  const parts = []
  for (const term of terms) addExactly(parts, term)
  return parts
}

function sumsOf(pairs) {
  const sums: any = {}
  for (const pair of pairs) addTerms(sums, { it: pair })
  return sums.it
}

it('an exact sum is the nearest double to the true one, however its terms are grouped', () => {
  const term = fc
    .tuple(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger()), fc.integer({ min: 0, max: 160 }))
    .map(([digits, power]) => digits * 2 ** power)
  fc.assert(
    fc.property(fc.array(term), fc.array(term), (a, b) => {
      const truth = Number([...a, ...b].reduce((total, value) => total + BigInt(value), 0n))
      expect(rounded(sumOf([...a, ...b]))).toBe(truth)
      expect(rounded(mergeSums(sumOf(b), sumOf(a.reverse())))).toBe(truth)
    }),
    { seed: 1, numRuns: 1000 },
  )
  expect(rounded(sumOf([2 ** 110, 2 ** 57, 1]))).toBe(2 ** 110 + 2 ** 58)
})

describe('95% intervals', () => {
  function coverage(estimate, draw: (random: RandomStream) => number[], trials: number, truth: number) {
    const random = new RandomStream(7)
    const covered = range(1000).filter(() => {
      const [low, high] = estimate(sumsOf(range(trials).map(() => draw(random))), trials).interval
      return low <= truth && truth <= high
    })
    return covered.length / 1000
  }
  const exponential = (random) => -Math.log(random.uniform())
  const event = (chance) => (random) => [Number(random.uniform() < chance), 1]
  const correlated = (random) => {
    const power = exponential(random)
    return [3 * power, power + exponential(random)]
  }
  const seldomFound = (random) => (random.uniform() < 0.2 ? [exponential(random), 1] : [0, 0])

  it.each([
    ['a probability', proportion, event(0.9), 100, 0.9],
    ['a rare event', rate, event(0.02), 200, 0.02],
    ['a ratio of correlated means', ratio, correlated, 100, 1.5],
    ['a mean over the trials that found a target', ratio, seldomFound, 200, 1],
  ])('cover %s in about 95% of studies', (_, estimate, draw, trials, truth) => {
    expect(Math.abs(coverage(estimate, draw, trials, truth) - 0.955)).toBeLessThan(0.03)
  })

  it("match Wilson's for 81 of 263", () => {
    const [low, high] = proportion(sumsOf(range(263).map((index) => [Number(index < 81), 1]))).interval
    expect([low.toFixed(4), high.toFixed(4)]).toEqual(['0.2553', '0.3662'])
  })
})

it('shards cover every trial once, even with more shards than trials', () => {
  for (const [trials, count] of [
    [100, 7],
    [3, 5],
  ]) {
    const spans = range(count).map((index) => shardSpan(trials, { index: index + 1, count }))
    expect(trialCount(spans)).toBe(trials)
    expect(union([], spans.reverse())).toEqual([[0, trials]])
  }
  expect(
    remaining(
      [5, 30],
      [
        [0, 7],
        [10, 12],
        [40, 50],
      ],
    ),
  ).toEqual([
    [7, 10],
    [12, 30],
  ])
})
