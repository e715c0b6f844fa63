/** Charts as PNG with no display. The renderer and its fonts are part of the bundle, so no system font is used. */
import { initWasm, Resvg } from '@resvg/resvg-wasm'
import renderer from '@resvg/resvg-wasm/index_bg.wasm?url&inline'
// The condensed face has the widths that ECharts assumes where it cannot measure text.
import boldFont from 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed-Bold.ttf?inline'
import regularFont from 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf?inline'
import type { Chart, Size } from '../shared/charts/chart'
import { chartToSvg } from '../shared/charts/svg'

function bytesOf(dataUrl: string): Uint8Array<ArrayBuffer> {
  return Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64')
}

const fontBuffers = [regularFont, boldFont].map(bytesOf)
let ready: Promise<void> | undefined

/** The renderer aborts on a clipped group that lies far outside the picture. An unseen fill keeps each one inside. */
function anchored(svg: string, { width, height }: Size): string {
  return svg.replace(
    /<g clip-path="[^"]*">/g,
    `$&<rect width="${width}" height="${height}" fill-opacity="0"/>`,
  )
}

/** A chart laid out at `size`, with `scale` pixels for each unit of it. */
export async function renderPng(chart: Chart, size: Size, scale: number): Promise<Uint8Array> {
  await (ready ??= initWasm(bytesOf(renderer)))
  const drawing = new Resvg(anchored(chartToSvg(chart, size, { pixelRatio: scale }), size), {
    fitTo: { mode: 'zoom', value: scale },
    font: { fontBuffers },
  })
  const image = drawing.render()
  try {
    return image.asPng()
  } finally {
    image.free()
    drawing.free()
  }
}
