import { crc32, inflateSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { coverage } from '../../../src/core/waveform/coverage'
import { newRaster } from '../../../src/shared/charts/chart'
import { convergenceChart } from '../../../src/shared/charts/convergence'
import { cutChart, cutPoints } from '../../../src/shared/charts/cuts'
import { linkBudgetChart } from '../../../src/shared/charts/link-budget'
import { autoLevelsDb } from '../../../src/shared/charts/map/colours'
import { fullView, mapLayout } from '../../../src/shared/charts/map/geometry'
import { mapsChart } from '../../../src/shared/charts/map/maps'
import { uncertaintyEllipse } from '../../../src/shared/charts/map/overlays'
import { paintMap } from '../../../src/shared/charts/map/paint'
import { mapPanels, wholeView } from '../../../src/shared/charts/map/panel'
import { pngDataUrl } from '../../../src/shared/charts/png'
import { chartToSvg } from '../../../src/shared/charts/svg'
import { parseScenario } from '../../../src/shared/schema/scenario'

const SCALE = { palette: 'grey', levelsDb: [0, 10] } as const

/** A map at 0 dB but for one cell at 10 dB. */
function mapWithPeak(rangeCells, velocityCells, column, row) {
  const powerDb = new Float32Array(rangeCells * velocityCells)
  powerDb[row * rangeCells + column] = 10
  return {
    rangeM: { first: 0, step: 10, count: rangeCells },
    velocityMps: { first: -20, step: 5, count: velocityCells },
    powerDb,
    thresholdDb: powerDb.map(() => 5),
  }
}

/** Paints over white, since a raster may have been used before. */
function painted(map, view, scale, size, maskColour = undefined) {
  const raster = newRaster(size)
  raster.pixels.fill(255)
  paintMap(raster, map, view, scale, maskColour)
  return raster
}

function pixelsWhere({ width, height, pixels }, matches) {
  return Array.from({ length: width * height }, (_, at) => at)
    .filter((at) => matches(...pixels.subarray(4 * at, 4 * at + 4)))
    .map((at) => [at % width, Math.floor(at / width)])
}

const isWhite = (red, green) => red > 250 && green > 250

test('a map of packets has no prefix limit', () => {
  const scenario = parseScenario({ methods: ['dft'] })
  const frame = runScenario(scenario, { maps: { rangeCells: 8, velocityCells: 8 } })
  const limitOf = (result) => mapPanels(scenario, result)[0].protectedRangeM
  expect(limitOf(frame)).toBeCloseTo(87.8, 1)
  expect(limitOf({ ...frame, coverage: coverage(scenario.waveform) })).toBeUndefined()
})

describe('a painted map', () => {
  test('with a pixel for each cell in view has the peak in its place', () => {
    const view = { rangeM: [15, 75], velocityMps: [-22.5, 17.5] }
    const raster = painted(mapWithPeak(10, 8, 3, 6), view, SCALE, { width: 6, height: 8 })
    expect(pixelsWhere(raster, isWhite)).toEqual([[1, 1]])
  })

  test('centres each cell on its axis values, with velocity rising upward', () => {
    // One pixel a metre and a m/s. The cell at 30 m and 10 m/s spans 25 to 35 m and 7.5 to 12.5 m/s.
    const view = { rangeM: [0, 60], velocityMps: [-17.5, 17.5] } as const
    const lit = pixelsWhere(painted(mapWithPeak(8, 8, 3, 6), view, SCALE, { width: 60, height: 35 }), isWhite)
    expect([lit[0], lit.at(-1), lit.length]).toEqual([[25, 5], [34, 9], 50])
  })

  test('keeps a one-cell peak wherever it lies, however far the map is reduced', () => {
    for (let cell = 0; cell < 211; cell++) {
      const map = mapWithPeak(211, 37, cell, cell % 37)
      expect(
        pixelsWhere(painted(map, fullView([map]), SCALE, { width: 23, height: 10 }), isWhite),
      ).toHaveLength(1)
    }
  })

  test('masks the cells above the threshold, and is slate grey beyond its own axes', () => {
    const view = { rangeM: [-5, 55], velocityMps: [-22.5, -12.5] } as const
    const raster = painted(mapWithPeak(4, 2, 1, 0), view, SCALE, { width: 6, height: 2 }, '#ff0000')
    expect(pixelsWhere(raster, (red, green) => red === 255 && green === 0)).toEqual([[1, 1]])
    expect(pixelsWhere(raster, (...rgba) => `${rgba}` === '43,48,58,255').map(([x]) => x)).toEqual([
      4, 5, 4, 5,
    ])
  })

  test('has a scale from its floor to its peak, of at most 120 dB', () => {
    const map = mapWithPeak(64, 64, 5, 5)
    expect(autoLevelsDb([{ ...map, powerDb: map.powerDb.map((level) => 4 * level + 7) }])).toEqual([5, 50])
    expect(autoLevelsDb([{ ...map, powerDb: map.powerDb.map((level) => (level ? 48 : -300)) }])).toEqual([
      -70, 50,
    ])
  })

  test('encodes as a PNG that zlib reads back', () => {
    const pixels = Uint8ClampedArray.from({ length: 24 }, (_, at) => 10 * at)
    const png = Buffer.from(pngDataUrl({ width: 3, height: 2, pixels }).split(',')[1], 'base64')
    const end = 41 + png.readUInt32BE(33)
    expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([3, 2])
    expect(png.readUInt32BE(end)).toBe(crc32(png.subarray(37, end)))
    expect([...inflateSync(png.subarray(41, end))]).toEqual([
      0,
      ...pixels.slice(0, 12),
      0,
      ...pixels.slice(12),
    ])
  })
})

test('any number of maps fit side by side without touching', () => {
  for (let count = 1; count <= 12; count++) {
    const { boxes, colourBar } = mapLayout(count, { width: 880, height: 400 })
    for (const a of boxes) {
      expect(a.x + a.width).toBeLessThan(colourBar.x)
      expect(a.y + a.height).toBeLessThan(400)
      expect(boxes.filter((b) => Math.abs(a.x - b.x) <= a.width && Math.abs(a.y - b.y) <= a.height)).toEqual([
        a,
      ])
    }
  }
})

test('the whole view takes in a detection past the end of its map', () => {
  const map = mapWithPeak(100, 8, 0, 0)
  const farEdge = (rangeM) => wholeView([{ map, detections: [{ rangeM }] }]).rangeM[1]
  expect(farEdge(990)).toBe(995)
  expect(farEdge(1700)).toBeGreaterThan(1700)
})

test('a thinned cut keeps its peak in place, and only the line through the point has it', () => {
  const map = mapWithPeak(4096, 8, 1234, 6)
  const cut = (along, rangeM, velocityMps) =>
    cutPoints(map, map.powerDb, along, { rangeM, velocityMps }, fullView([map])[along], 100)
  const peaks = (points) => points.filter(([, level]) => level > 0)
  expect(cut('rangeM', 0, 12).length).toBeLessThanOrEqual(100)
  expect(peaks(cut('rangeM', 0, 12))).toEqual([[12340, 10]])
  expect(peaks(cut('rangeM', 0, 13))).toEqual([])
  expect(peaks(cut('velocityMps', 12344, 0))).toEqual([[10, 10]])
})

test('an ellipse is the 95% contour of the reported covariance', () => {
  const correlation = -0.6
  const outline = uncertaintyEllipse({
    rangeM: 500,
    velocityMps: 20,
    snrDb: 0,
    rangeStdM: 2,
    velocityStdMps: 0.5,
    correlation,
  })
  expect(outline.length).toBeGreaterThan(20)
  for (const { rangeM, velocityMps } of outline) {
    const [x, y] = [(rangeM - 500) / 2, (velocityMps - 20) / 0.5]
    // 5.991 is the 95th percentile of χ² with two degrees of freedom.
    expect((x * x - 2 * correlation * x * y + y * y) / (1 - correlation ** 2)).toBeCloseTo(5.991, 2)
  }
})

describe('with no DOM', () => {
  const name = '<script>{a|b} & "{c}"'
  const scenes = {
    'named targets': { targets: [{ name, rangeM: 600, snrDb: 10 }] },
    'no targets and no noise': { noise: false },
    'one symbol': { waveform: { symbols: 1 }, targets: [{ rangeM: 0, snrDb: 10 }] },
  }

  test.each(Object.entries(scenes))('every chart of a scene with %s becomes an SVG', (_, scene) => {
    const scenario = parseScenario({ ...scene, methods: ['dft', { method: 'sic-dft', label: name }] })
    const frame = runScenario(scenario, { maps: { rangeCells: 128, velocityCells: 64 } })
    const panels = mapPanels(scenario, frame)
    const at = { rangeM: 600, velocityMps: 0 }
    const charts = [
      mapsChart(panels),
      cutChart(panels, 'rangeM', at),
      cutChart(panels, 'velocityMps', at),
      convergenceChart(frame, 'residualDb'),
      linkBudgetChart(scenario),
    ]
    const svgs = charts.map((chart) => chartToSvg(chart, { width: 900, height: 400 }))
    expect(svgs[0].match(/<image href="data:image\/png/g)).toHaveLength(3)
    for (const svg of svgs) expect(svg.replace(/"data:[^"]+"/g, '')).not.toMatch(/NaN|Infinity|<script/)
    for (const svg of svgs.slice(0, 4)) expect(svg).toContain('&lt;script&gt;{a|b} &amp; &quot;{c}&quot;')
  })
})
