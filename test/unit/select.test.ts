import { expect, test } from 'vitest'
import { median } from '../../src/core/numeric/select'

const scrambled = (index) => Math.abs(Math.sin(12.9898 * index) * 43758.5453) % 1

test.each([
  ['noise powers', (index) => -Math.log(scrambled(index + 1))],
  ['a ramp', (index) => index],
  ['one value', () => 3],
  ['mostly zeros', (index) => (index % 3 ? 0 : scrambled(index))],
  ['two levels by turns', (index) => 100 * (index % 2) + scrambled(index)],
])('the median of %s is the middle of their sorted order, and leaves them as they were', (_, valueAt) => {
  for (const length of [1, 100, 2 ** 14, 50_001]) {
    const values = Float64Array.from({ length }, (_, index) => valueAt(index))
    expect(median(values)).toBe(values.slice().sort()[length >> 1])
    expect(values.every((value, index) => value === valueAt(index))).toBe(true)
  }
})
