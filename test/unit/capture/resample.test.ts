import { expect, test } from 'vitest'
import { resample } from '../../../src/core/capture/read/resample'
import { largestError } from '../../support/numbers'

const tone = (cyclesPerSample, first, count, step = 1) =>
  Float64Array.from({ length: 2 * count }, (_, index) =>
    (index % 2 ? Math.sin : Math.cos)(2 * Math.PI * cyclesPerSample * (first + (index >> 1) * step)),
  )

test.each([0.8, 2, 3.255])(
  'at %d input samples a step, a tone in 90%% of the band comes through to −80 dB',
  (step) => {
    for (const share of [-0.45, 0, 0.2, 0.45]) {
      const frequency = share / Math.max(1, step)
      const values = resample((first, count) => tone(frequency, first, count), 10.3, step, 17_000)
      expect(largestError(values, tone(frequency, 10.3, 17_000, step))).toBeLessThan(1e-4)
    }
  },
)

test('a tone that would alias into that band is 90 dB down', () => {
  for (const share of [0.55, -0.7, 1.3]) {
    const values = resample((first, count) => tone(share / 3.255, first, count), 0, 3.255, 500)
    expect(largestError(values, new Float64Array(1000))).toBeLessThan(10 ** (-90 / 20))
  }
})

test.each([0, 7.9, -50, 250])(
  'a clock %d ppm off is retimed to −80 dB, nearly to the edge of the band',
  (ppm) => {
    for (const frequency of [-0.48, 0.01, 0.3]) {
      const values = resample((first, count) => tone(frequency, first, count), 10.3, 1 + 1e-6 * ppm, 7000)
      expect(largestError(values, tone(frequency, 10.3, 7000, 1 + 1e-6 * ppm))).toBeLessThan(1e-4)
    }
  },
)
