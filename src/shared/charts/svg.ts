import type { Chart, ChartContext, Size } from './chart'
import { init } from './echarts'
import { pngDataUrl } from './png'
import { LIGHT_THEME } from './theme'

/** Characters that a name may hold and XML may not. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu

/** The context of a chart in a file: on white, with its own title, and images at twice the size. */
export function exportContext(size: Size): ChartContext {
  return { ...size, theme: LIGHT_THEME, pixelRatio: 2, standalone: true, image: pngDataUrl }
}

/** A self-contained SVG document. It needs no DOM. */
export function chartToSvg(chart: Chart, size: Size, overrides: Partial<ChartContext> = {}): string {
  const instance = init(null, null, { renderer: 'svg', ssr: true, ...size })
  try {
    instance.setOption(chart.option({ ...exportContext(size), ...overrides }))
    return instance.renderToSVGString().replace(NOT_XML, '\ufffd')
  } finally {
    instance.dispose()
  }
}
