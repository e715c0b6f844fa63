import type { DisplayMap } from '../../../core/results'
import type { Raster, Size } from '../chart'
import { packColour, SHADES, shadeTable, type ColourScale, type Palette } from './colours'
import { cellSpans, type MapView } from './geometry'

function blankRaster({ width, height }: Size): [Raster, Uint32Array] {
  const pixels = new Uint8ClampedArray(4 * width * height)
  return [{ width, height, pixels }, new Uint32Array(pixels.buffer)]
}

/**
 * Paints the part of a map that is in view, one pixel to a device pixel. A pixel that covers several cells shows
 * their maximum, so no peak vanishes. With `maskColour`, cells above the CFAR threshold take that colour.
 */
export function paintMap(
  map: DisplayMap,
  view: MapView,
  scale: ColourScale,
  size: Size,
  maskColour?: string,
): Raster {
  const { width, height } = size
  const [raster, pixels] = blankRaster(size)
  const { powerDb } = map
  const thresholdDb = maskColour ? map.thresholdDb : undefined
  const mask = maskColour ? packColour(maskColour) : 0
  const shades = shadeTable(scale.palette)
  const [lowDb, highDb] = scale.levelsDb
  const shadesPerDb = SHADES / (highDb - lowDb)
  const columns = Int32Array.from(cellSpans(map.rangeM, view.rangeM, width).flat())
  const rows = cellSpans(map.velocityMps, view.velocityMps, height).reverse()
  const rowCells = map.rangeM.count

  for (let y = 0; y < height; y++) {
    const [firstRow, lastRow] = rows[y]
    if (y > 0 && firstRow === rows[y - 1][0] && lastRow === rows[y - 1][1]) {
      pixels.copyWithin(y * width, (y - 1) * width, y * width)
      continue
    }
    for (let x = 0; x < width && firstRow <= lastRow; x++) {
      const first = columns[2 * x]
      const last = columns[2 * x + 1]
      if (first > last) continue
      let peakDb = -Infinity
      let isMasked = false
      for (let row = firstRow; row <= lastRow; row++) {
        for (let cell = row * rowCells + first; cell <= row * rowCells + last; cell++) {
          if (powerDb[cell] > peakDb) peakDb = powerDb[cell]
          if (thresholdDb && powerDb[cell] > thresholdDb[cell]) isMasked = true
        }
      }
      const shade = Math.max(0, Math.min(SHADES - 1, (peakDb - lowDb) * shadesPerDb))
      pixels[y * width + x] = isMasked ? mask : shades[shade | 0]
    }
  }
  return raster
}

export function paintColourBar(palette: Palette, size: Size): Raster {
  const [raster, pixels] = blankRaster(size)
  const shades = shadeTable(palette)
  for (let y = 0; y < size.height; y++) {
    const shade = Math.floor(SHADES * (1 - (y + 0.5) / size.height))
    pixels.fill(shades[shade], y * size.width, (y + 1) * size.width)
  }
  return raster
}
