/** A still reflector at a known place should reach the antennas with known phases. What it lacks of them is theirs. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { byAntenna, type Frame } from '../../frame/frame'
import { directionTo } from '../../geometry/direction'
import { withScratch } from '../../kernels/heap'
import { energy, scale } from '../../kernels/vector'
import {
  angleOf,
  type Complex,
  conjugate,
  energyOf,
  plus,
  polar,
  powerOf,
  scaled,
  times,
} from '../../numeric/complex'
import { toDb } from '../../numeric/decibels'
import { median } from '../../numeric/select'
import { metresPerSample } from '../../waveform/coverage'
import { echoesAlong } from './still-path'

/** Where the reflector is sought, in resolution cells from where it should be. */
const OFFSETS = [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1]
/** Below this, over the map's floor on the weakest antenna, its phases are uncertain by more than 4°. */
const LEAST_HEIGHT = 100
/** Dopplers, in bins, at which that floor is read. */
const FLOOR_BINS = [-4, 4]

/** Each antenna's echo at the strongest place near a delay, and the floor that other echoes and noise leave there. */
function measure(frame: Frame, delaySamples: number): { echoes: Complex[]; floor: number; offset: number } {
  const cell = frame.waveform.subcarriers / frame.band.count
  const read = (dopplerBins: number, offsets: number[]): { echoes: Complex[]; offset: number }[] =>
    withScratch(() => {
      const echoesAt = echoesAlong(frame, dopplerBins)
      return offsets.map((offset) => ({ offset, echoes: echoesAt(delaySamples + offset * cell) }))
    })
  const best = [-0.5, 0, 0.5]
    .flatMap((dopplerBins) => read(dopplerBins, OFFSETS))
    .reduce((a, b) => (energyOf(b.echoes) > energyOf(a.echoes) ? b : a))
  const around = Array.from({ length: 16 }, (_, index) => 2 * (index + 2))
  const floors = FLOOR_BINS.flatMap((bins) => read(bins, around)).flatMap(({ echoes }) => echoes.map(powerOf))
  return { ...best, floor: median(Float64Array.from(floors)) / Math.LN2 }
}

/** Divides each antenna's samples and grid, in place, by the gain that `array.reflectorRangeM` shows it to have. */
export function calibrateArray(frame: Frame, zeroRangeM = 0): Diagnostic[] {
  const { array, waveform } = frame
  const { reflectorRangeM, reflectorAzimuthDeg: azimuthDeg, reflectorHeightM: heightM } = array
  if (reflectorRangeM === undefined || array.antennas === 1 || energy(frame.grid) === 0) return []

  const { echoes, floor, offset } = measure(frame, (reflectorRangeM + zeroRangeM) / metresPerSample(waveform))
  const height = Math.min(...echoes.map(powerOf)) / floor
  // A maximum at the edge of the search is the flank of something else.
  if (!(height >= LEAST_HEIGHT) || Math.abs(offset) === 1)
    return [{ code: 'no-reflector', values: { leastDb: toDb(LEAST_HEIGHT) } }]

  const { phases } = directionTo(frame, { rangeM: reflectorRangeM, azimuthDeg, heightM })!
  const seen = echoes.map((echo, antenna) => times(echo, polar(1, -phases[antenna])))
  const common = polar(Math.sqrt(seen.length / energyOf(seen)), -angleOf(seen.reduce(plus)))
  const gains = seen.map((value) => times(value, common))
  for (const values of [frame.grid, frame.samples].filter((values) => values !== undefined)) {
    byAntenna(frame, values).forEach((own, antenna) =>
      scale(own, own, scaled(conjugate(gains[antenna]), 1 / powerOf(gains[antenna]))),
    )
  }
  const largest = (values: number[]): number => Math.max(...values.map(Math.abs))
  const gainDb = largest(gains.map((gain) => toDb(powerOf(gain))))
  const phaseDeg = largest(gains.map((gain) => (angleOf(gain) * 180) / Math.PI))
  return [{ code: 'array-calibrated', values: { gainDb, phaseDeg, heightDb: toDb(height) } }]
}
