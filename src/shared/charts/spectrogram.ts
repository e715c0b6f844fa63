import { type RotorObject, spectrogramTable } from '../tables/objects'
import type { Chart } from './chart'
import { floorAndPeakDb, type Palette } from './map/colours'
import { line } from './map/drawing'
import { fullView, toPixel } from './map/geometry'
import { paintMap } from './map/paint'
import { cornerLabel, directionLabels, timeFrameOption } from './time-frame'

const SCALE_DB = { narrowest: 10, widest: 25 }

/** An object's blades against time and velocity. Dashed lines mark the speed of their tips, about its own. */
export function spectrogramChart(object: RotorObject, palette: Palette = 'viridis'): Chart {
  const { name, label, velocityMps, spreadMps, spectrogram } = object
  const title = `Spectrogram of ${name}, by ${label}`
  // It is painted as a map is, with time in the place of range.
  const map = { ...spectrogram, rangeM: spectrogram.timeS }
  const view = fullView([map])
  const highDb = Math.max(SCALE_DB.narrowest, 5 * Math.ceil(floorAndPeakDb(map)[1] / 5))
  const scale = { palette, levelsDb: [Math.max(0, highDb - SCALE_DB.widest), highDb] } as const
  const tips = [velocityMps - spreadMps, velocityMps + spreadMps].filter(
    (tip) => tip > view.velocityMps[0] && tip < view.velocityMps[1],
  )
  return {
    title,
    table: () => spectrogramTable(spectrogram),
    option: (context) =>
      timeFrameOption(context, {
        ...scale,
        title,
        times: view.rangeM,
        name: 'Velocity (m/s)',
        view: view.velocityMps,
        levelName: 'dB over noise',
        paint: (raster) => paintMap(raster, map, view, scale),
        marks: (box) => [
          ...tips.map((tip) => {
            const start = toPixel(box, view, { rangeM: view.rangeM[0], velocityMps: tip })
            return line(`M${start}h${box.width}`, '#ffffff', 1, [4, 3])
          }),
          ...directionLabels(box),
          ...(context.standalone ? [] : [cornerLabel(name, box)]),
        ],
      }),
  }
}
