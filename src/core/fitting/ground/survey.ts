/** One pass over a residual: its inner products with the ground's taps, and the levels that they show. */
import { byAntenna } from '../../frame/frame'
import { complexes, type HeapArray, withScratch } from '../../kernels/heap'
import { addScaled, energy, scale } from '../../kernels/vector'
import { ONE, real } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { median } from '../../numeric/select'
import { usedBand } from '../../waveform/resource-map'
import type { MaskedRecord } from '../masked-record'
import type { Levels } from './extent'
import { DIFFUSE_CELLS, diffuseLevels, type ProfileReader } from './profile'
import type { SymbolFilter } from './symbol-filter'
import type { TimeShapes } from './time-shapes'

/** What one pass shows of the record, with the ground that is fitted so far put back. */
export interface Survey extends Levels {
  noisePower: number
  /** The steady level of the residual alone. */
  unfitted: Float64Array
  /** The steady part's tapered response at each antenna. */
  steady: Float64Array[]
}

export interface Hearing {
  /** For each antenna, the inner products with each order's taps. */
  heard: HeapArray[][]
  /** About how much of the residual's energy those taps would explain. */
  heardEnergy: number
  survey: Survey
}

interface Listener {
  record: MaskedRecord
  filter: SymbolFilter
  shapes: TimeShapes
  reader: ProfileReader
  unitEnergy: number
}

/** What is fitted so far. */
interface Fitted {
  tapsOf(antenna: number, order: number): HeapArray
  addHalves(response: HeapArray, antenna: number): void
}

/** Listens to the first `count` orders. */
export function hear(
  { record, filter, shapes, reader, unitEnergy }: Listener,
  residual: HeapArray,
  count: number,
  leastNoise: number,
  fitted: Fitted,
): Hearing {
  const orders = shapes.orders.slice(0, count)
  const heard = byAntenna(record.frame, residual).map((samples) =>
    filter.correlate(samples, [...orders, ...shapes.probes]),
  )

  const byOrder = orders.map(() => new Float64Array(filter.taps))
  const probed = new Float64Array(filter.taps)
  const [toTaps, toEnergy] = [
    usedBand(record.frame).width / unitEnergy,
    unitEnergy / reader.noiseGain / heard.length,
  ]
  const steady: Float64Array[] = []
  const unfitted = new Float64Array(filter.taps)
  heard.forEach((products, antenna) => {
    for (let line = 0; line < orders.length + shapes.probes.length; line++) {
      withScratch(() => {
        const taps = complexes(filter.taps)
        scale(taps, products[line], real(toTaps))
        if (line === 0) reader.addPower(unfitted, reader.tapered(filter.responseOf(taps)), toEnergy)
        if (line < orders.length) addScaled(taps, fitted.tapsOf(antenna, line), ONE)
        const response = filter.responseOf(taps)
        if (line === 0) fitted.addHalves(response, antenna)
        reader.tapered(response)
        if (line === 0) steady.push(response.slice())
        if (line < orders.length) reader.addPower(byOrder[line], response, toEnergy)
        else reader.addPower(probed, response, toEnergy / shapes.probes.length)
      })
    }
  })
  const measured = shapes.probes.length > 0 ? median(probed) : energy(residual) / record.count
  const noisePower = Math.max(leastNoise, measured)
  const floor = diffuseLevels(probed, DIFFUSE_CELLS * reader.cell).map((level) =>
    Math.max(noisePower, level / 2),
  )
  const heardEnergy = toTaps * sum(heard.flatMap((lines) => lines.slice(0, orders.length).map(energy)))
  return { heard, heardEnergy, survey: { byOrder, floor, noisePower, unfitted, steady } }
}
