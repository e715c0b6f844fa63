import { RandomStream } from '../../src/core/numeric/random'

export function noiseVector(count, seed) {
  const values = new Float64Array(2 * count)
  new RandomStream(seed).addNoise(values, 1)
  return values
}

export function largestError(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values, not ${expected.length}`)
  let largest = 0
  for (let i = 0; i < actual.length; i++) largest = Math.max(largest, Math.abs(actual[i] - expected[i]))
  return largest
}

export const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)))
export const range = (count) => Array.from({ length: count }, (_, index) => index)
