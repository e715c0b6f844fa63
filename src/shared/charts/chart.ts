import type { EChartsOption } from 'echarts'
import type { Table } from '../tables/table'
import type { ChartTheme } from './theme'

export interface Size {
  width: number
  height: number
}

export interface Box extends Size {
  x: number
  y: number
}

export type Interval = readonly [low: number, high: number]

/** RGBA pixels, top row first. */
export interface Raster extends Size {
  pixels: Uint8ClampedArray<ArrayBuffer>
}

export function newRaster({ width, height }: Size): Raster {
  return { width, height, pixels: new Uint8ClampedArray(4 * width * height) }
}

/** Where a chart is about to be drawn. */
export interface ChartContext extends Size {
  theme: ChartTheme
  /** Device pixels for each unit of width and height. */
  pixelRatio: number
  /** True where nothing around the chart explains it, as in a file: it then draws its own title and key. */
  standalone: boolean
  /** True in a figure for a paper, whose caption takes the place of the title. */
  print?: boolean
  /** The entries of the legend that the user has switched on or off. */
  selected?: Record<string, boolean>
  /** Pixels to paint on, whatever they hold. By default they are new. */
  raster?(size: Size): Raster
  /** True where an image is enlarged without blur, so that it needs only a pixel for each cell. */
  stretchesImages?: boolean
  /** Turns pixels into what the renderer draws: a canvas in the window, a data URL anywhere else. */
  image(raster: Raster): string | HTMLCanvasElement
}

/** A figure that the window, exports and reports all draw the same way. It needs no DOM. */
export interface Chart {
  /** Also names the exported file. */
  title: string
  option(context: ChartContext): EChartsOption
  /** Its numbers, where they are not just the points of its curves. */
  table?(): Table
  /** The height of a figure this wide, where the usual shape does not suit. */
  heightAt?(width: number): number
}
