import { describe, expect, it } from 'vitest'
import { fft, fftColumns } from '../../src/core/kernels/fft'
import { upload, withScratch } from '../../src/core/kernels/heap'
import { largestError, noiseVector, range } from '../support/numbers'

function directBin(
  x,
  bin,
  direction,
  { first = 0, stride = 1, length = x.length / 2, filled = length } = {},
) {
  let [re, im] = [0, 0]
  for (let i = 0; i < filled; i++) {
    const angle = ((direction === 'forward' ? -2 : 2) * Math.PI * ((bin * i) % length)) / length
    const at = 2 * (first + i * stride)
    re += x[at] * Math.cos(angle) - x[at + 1] * Math.sin(angle)
    im += x[at] * Math.sin(angle) + x[at + 1] * Math.cos(angle)
  }
  return [re, im]
}

function transformed(x, transform) {
  return withScratch(() => {
    const data = upload(x)
    transform(data)
    return data.slice()
  })
}

describe.each(['forward', 'inverse'])('the %s FFT matches a direct DFT', (direction) => {
  it.each([...range(33).slice(1), 49, 61, 64, 67, 128, 134, 137, 280, 288, 1021, 1200, 3276])(
    'on two lines of length %i',
    (length) => {
      const x = noiseVector(2 * length, length)
      const expected = [0, length].flatMap((first) =>
        range(length).flatMap((bin) => directBin(x, bin, direction, { first, length })),
      )
      const actual = transformed(x, (data) => fft(data, direction, length))
      expect(largestError(actual, expected)).toBeLessThan(1e-11)
    },
  )

  it.each([8191, 65536, 110880, 131072, 70001])('on sample bins of length %i', (length) => {
    const x = noiseVector(length, 1)
    const actual = transformed(x, (data) => fft(data, direction))
    for (const bin of [0, 1, 777, length >> 1, length - 3]) {
      expect(largestError(actual.slice(2 * bin, 2 * bin + 2), directBin(x, bin, direction))).toBeLessThan(
        1e-9,
      )
    }
  })

  it.each([
    [14, 5, 14],
    [17, 19, 17],
    [64, 16, 32],
    [67, 3, 40],
    [256, 7, 255],
  ])('down %i lines of %i, of which %i are filled', (length, width, filled) => {
    const x = noiseVector(length * width, 2)
    const expected = range(length).flatMap((bin) =>
      range(width).flatMap((first) => directBin(x, bin, direction, { first, stride: width, length, filled })),
    )
    const actual = transformed(x, (data) => fftColumns(data, direction, width, filled))
    expect(largestError(actual, expected)).toBeLessThan(1e-11)
  })
})

it('stays right after the plan cache has overflowed', () => {
  const x = noiseVector(128, 3)
  const before = transformed(x, (data) => fft(data, 'forward'))
  for (const length of range(12).map((step) => 1024 * (50 + step))) {
    transformed(new Float64Array(2 * length), (data) => fft(data, 'forward'))
  }
  expect(transformed(x, (data) => fft(data, 'forward'))).toEqual(before)
})
