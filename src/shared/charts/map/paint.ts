import type { DisplayMap } from '../../../core/results/frame-result'
import type { Raster } from '../chart'
import { packColour, SHADES, shadeTable, type ColourScale, type Palette } from './colours'
import { cellSpans, type MapView } from './geometry'

/** Shows where the view reaches past a map's own axes. */
const BEYOND_MAP = packColour('#2b303a')

function pixelsOf({ pixels, width, height }: Raster): Uint32Array {
  return new Uint32Array(pixels.buffer, pixels.byteOffset, width * height)
}

function shadeOf(levelDb: number, lowDb: number, shadesPerDb: number): number {
  return Math.max(0, Math.min(SHADES - 1, (levelDb - lowDb) * shadesPerDb)) | 0
}

function shadeLine(
  out: Uint32Array,
  levelsDb: Float32Array,
  shades: Uint32Array,
  lowDb: number,
  shadesPerDb: number,
): void {
  for (let x = 0; x < out.length; x++) out[x] = shades[shadeOf(levelsDb[x], lowDb, shadesPerDb)]
}

/**
 * Paints the part of a map that is in view, one pixel to a device pixel. A pixel that covers several cells shows
 * their maximum, so no peak vanishes. With `maskColour`, cells above the CFAR threshold take that colour.
 */
export function paintMap(
  raster: Raster,
  map: DisplayMap,
  view: MapView,
  scale: ColourScale,
  maskColour?: string,
): void {
  const { width, height } = raster
  const pixels = pixelsOf(raster)
  const { powerDb } = map
  const thresholdDb = maskColour ? map.thresholdDb : undefined
  const mask = maskColour ? packColour(maskColour) : 0
  const shades = shadeTable(scale.palette)
  const [lowDb, highDb] = scale.levelsDb
  const shadesPerDb = SHADES / (highDb - lowDb)
  const columns = cellSpans(map.rangeM, view.rangeM, width)
  const rows = cellSpans(map.velocityMps, view.velocityMps, height).reverse()
  const rowCells = map.rangeM.count
  const hasPixelACell =
    !thresholdDb && columns.every(([first, last], x) => first === last && first === columns[0][0] + x)

  for (let y = 0; y < height; y++) {
    const [firstRow, lastRow] = rows[y]
    if (y > 0 && firstRow === rows[y - 1][0] && lastRow === rows[y - 1][1]) {
      pixels.copyWithin(y * width, (y - 1) * width, y * width)
      continue
    }
    if (hasPixelACell && firstRow === lastRow) {
      const first = firstRow * rowCells + columns[0][0]
      shadeLine(
        pixels.subarray(y * width, (y + 1) * width),
        powerDb.subarray(first),
        shades,
        lowDb,
        shadesPerDb,
      )
      continue
    }
    pixels.fill(BEYOND_MAP, y * width, (y + 1) * width)
    for (let x = 0; x < width && firstRow <= lastRow; x++) {
      const first = columns[x][0]
      const last = columns[x][1]
      if (first > last) continue
      let peakDb = -Infinity
      let isMasked = false
      for (let row = firstRow; row <= lastRow; row++) {
        for (let cell = row * rowCells + first; cell <= row * rowCells + last; cell++) {
          if (powerDb[cell] > peakDb) peakDb = powerDb[cell]
          if (thresholdDb && powerDb[cell] > thresholdDb[cell]) isMasked = true
        }
      }
      pixels[y * width + x] = isMasked ? mask : shades[shadeOf(peakDb, lowDb, shadesPerDb)]
    }
  }
}

export function paintColourBar(raster: Raster, palette: Palette): void {
  const { width, height } = raster
  const pixels = pixelsOf(raster)
  const shades = shadeTable(palette)
  for (let y = 0; y < height; y++) {
    pixels.fill(shades[Math.floor(SHADES * (1 - (y + 0.5) / height))], y * width, (y + 1) * width)
  }
}
