/** Reads the delays of a spread's scatterers from its response across the band, by ESPRIT. */
import { priceOf } from '../../channel/radio/flaw'
import { type HeapArray, part, upload, withScratch } from '../../kernels/heap'
import { dot } from '../../kernels/vector'
import { type Complex, conjugate, plus, polar, scaled, times, ZERO } from '../../numeric/complex'
import { complexEigen } from '../../numeric/complex-eigen'
import { entryOf, gramMatrix, leastSquares } from '../../numeric/complex-matrix'
import { usedBand } from '../../waveform/resource-map'
import { amplitudeAt, type Echo } from '../../waveform/steering'
import type { Scene } from '../scene/scene'
import { pairedRotations } from '../subspace/rotations'
import type { Spread } from './spread'

/** The band is read at twice as many places as the spread has delays, and this share of them makes a window. */
const WINDOW = 2 / 3

function onHeap(values: Complex[]): HeapArray {
  return upload(Float64Array.from(values.flatMap(({ re, im }) => [re, im])))
}

/** The scatterers of a spread and of the points within it. Their amplitudes are those at mid-frame, at the first antenna. */
export function scatterersOf(
  { record, points }: Scene,
  spread: Spread,
  within: Echo[],
  noisePower: number,
): Echo[] {
  const { lowest, width } = usedBand(record.frame)
  const { antennas } = record.frame.array
  const [{ delaySamples: middle, dopplerBins }] = spread.shapes
  const count = 2 * spread.shapes.length
  const frequencies = Array.from({ length: count }, (_, place) => lowest + (width * (place + 0.5)) / count)
  const responseOf = (echoes: Pick<Echo, 'amplitude' | 'delaySamples'>[]): HeapArray =>
    onHeap(
      frequencies.map((frequency) =>
        echoes.reduce(
          (total, { amplitude, delaySamples }) =>
            plus(total, times(amplitude, polar(1, 2 * Math.PI * frequency * (middle - delaySamples)))),
          ZERO,
        ),
      ),
    )
  const snapshotAt = (antenna: number, time: number): HeapArray =>
    responseOf([
      ...spread.gainsAt(antenna, time).map((amplitude, index) => ({ ...spread.shapes[index], amplitude })),
      ...within.map((echo) => ({
        ...echo,
        amplitude: times(
          amplitudeAt(echo, antenna),
          polar(1, 2 * Math.PI * (echo.dopplerBins - dopplerBins) * time),
        ),
      })),
    ])

  return withScratch(() => {
    const moments = spread.envelopes.size
    const snapshots = Array.from({ length: antennas * moments }, (_, index) =>
      snapshotAt(index % antennas, (Math.floor(index / antennas) + 0.5) / moments),
    )
    const size = Math.ceil(WINDOW * count)
    const shifts = count - size + 1
    // On this scale an eigenvalue is the energy that its vector explains.
    const gain = points.ambiguity.energyAt(middle) / (moments * shifts * size)
    const covariance = gramMatrix(size, (row, column) =>
      scaled(
        snapshots.reduce(
          (total, own) => plus(total, conjugate(dot(part(own, row, shifts), part(own, column, shifts)))),
          ZERO,
        ),
        gain,
      ),
    )
    const { values, vectors } = complexEigen(covariance)
    const least = noisePower * priceOf(2 * (spread.shapes.length + antennas * moments))
    const basis = [...values.keys()]
      .filter((index) => values[index].re > least)
      .sort((a, b) => values[b].re - values[a].re)
      .slice(0, spread.shapes.length >> 1)
      .map((index) => onHeap(values.map((_, row) => entryOf(vectors, row, index))))
    const delays = pairedRotations(basis, { width: size, height: 1 }).map(
      ({ across }) => middle - (across * count) / (2 * Math.PI * width),
    )

    const units = delays.map((delaySamples) => responseOf([{ delaySamples, amplitude: { re: 1, im: 0 } }]))
    const midFrame = snapshotAt(0, 0.5)
    const amplitudes = leastSquares(
      (row, column) => dot(units[row], units[column]),
      units.map((unit) => dot(unit, midFrame)),
    )
    return delays.map((delaySamples, index) => ({ delaySamples, dopplerBins, amplitude: amplitudes[index] }))
  })
}
