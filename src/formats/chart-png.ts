/** Charts as PNG with no display. */
import { initWasm, Resvg } from '@resvg/resvg-wasm'
import renderer from '@resvg/resvg-wasm/index_bg.wasm?url&inline'
import type { Chart, Size } from '../shared/charts/chart'
import { chartToSvg } from '../shared/charts/svg'
import { borrowFonts, BUNDLED_FONTS, bytesOf, type Warn } from './chart-fonts'

let ready: Promise<void> | undefined

/** The renderer aborts on a clipped group that lies far outside the picture. An unseen fill keeps each one inside. */
function anchored(svg: string, { width, height }: Size): string {
  return svg.replace(
    /<g clip-path="[^"]*">/g,
    `$&<rect width="${width}" height="${height}" fill-opacity="0"/>`,
  )
}

/** ECharts gives a curve that asks for no clip one that starts above the picture. */
const IDLE_CLIP = /^M[\d.]+ -/

/** Each curve comes in a clipped group of its own, which costs a whole picture. Idle clips go, and neighbours share theirs. */
function sharingClips(svg: string): string {
  const clips = svg.matchAll(/<clipPath id="([^"]*)">\s*<path d="([^"]*)"/g)
  const shapes = new Map([...clips].map(([, id, shape]) => [id, shape]))
  let open: string | undefined
  return svg.replace(/(<\/g>\s*)?<g clip-path="url\(#([^)]*)\)">/g, (tags, closing, id: string) => {
    const isSame = closing && shapes.get(id) === open
    open = shapes.get(id)
    if (isSame) return ''
    return IDLE_CLIP.test(open ?? '') ? `${closing ?? ''}<g>` : tags
  })
}

/** A chart laid out at `size`, with `scale` pixels for each unit of it. */
export async function renderPng(chart: Chart, size: Size, scale: number, warn?: Warn): Promise<Uint8Array> {
  await (ready ??= initWasm(bytesOf(renderer)))
  const svg = chartToSvg(chart, size, { pixelRatio: scale })
  const drawing = new Resvg(anchored(sharingClips(svg), size), {
    fitTo: { mode: 'zoom', value: scale },
    font: { fontBuffers: [...Object.values(BUNDLED_FONTS), ...(await borrowFonts(svg, warn))] },
  })
  const image = drawing.render()
  try {
    return image.asPng()
  } finally {
    image.free()
    drawing.free()
  }
}
