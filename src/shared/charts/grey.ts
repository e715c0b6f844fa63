/** Makes a chart readable without its colours: each of them gets a marker of its own, the same in every figure. */
import type { EChartsOption, LineSeriesOption, ScatterSeriesOption, SeriesOption } from 'echarts'
import type { ChartTheme } from './theme'

/** Paths keep their proportions in a legend, which stretches the shapes that have names. */
const SHAPES = [
  'circle',
  'path://M0 2H2L1 0Z',
  'path://M0 0H2V2H0Z',
  'path://M1 0L2 1L1 2L0 1Z',
  'path://M0 0H2L1 2Z',
  'path://M1 0H2V1H3V2H2V3H1V2H0V1H1Z',
  'path://M0 0L2 1L0 2Z',
  'path://M1 0L2.5 1.5L4 0L5 1L3.5 2.5L5 4L4 5L2.5 3.5L1 5L0 4L1.5 2.5L0 1Z',
]
/** A filled marker fits in a hollow one, so that both show where two methods agree. */
const SIZE = { hollow: 7, filled: 6 }
/** A curve of more points has only a few markers, at other places than its neighbours'. */
const MARKERS = { most: 16, few: 8 }

type Marked = LineSeriesOption | ScatterSeriesOption

/** `turn`, from 0 to 1, shifts the markers of a dense curve along it. */
function marked(series: Marked, colourIndex: number, turn: number): Marked {
  const color = String(series.color)
  const isHollow = (colourIndex + Math.floor(colourIndex / SHAPES.length)) % 2 === 0
  const size = isHollow ? SIZE.hollow : SIZE.filled
  const marker = {
    symbol: SHAPES[colourIndex % SHAPES.length],
    itemStyle: { opacity: 1, ...(isHollow && { color: 'transparent', borderColor: color, borderWidth: 1 }) },
  }
  if (series.type !== 'line') return { ...series, ...marker, symbolSize: size }
  const { length } = series.data as unknown[]
  const stride = length > MARKERS.most ? Math.ceil(length / MARKERS.few) : 1
  return {
    ...series,
    ...marker,
    showAllSymbol: true,
    symbolSize: (_, { dataIndex }) => (dataIndex % stride === Math.floor(turn * stride) ? size : 0),
    lineStyle: { ...series.lineStyle, color },
  }
}

export function forGrey(option: EChartsOption, theme: ChartTheme): EChartsOption {
  const all = [option.series ?? []].flat()
  const colourOf = ({ color }: SeriesOption): number => theme.series.indexOf(String(color))
  // Later series of a name are its dots and bars, and a dotted line accompanies a curve that has the markers.
  const curves = all.filter(
    (series, index): series is Marked =>
      (series.type === 'scatter' || (series.type === 'line' && series.lineStyle?.type !== 'dotted')) &&
      colourOf(series) >= 0 &&
      all.findIndex(({ name }) => name === series.name) === index,
  )
  const colours = [...new Set(curves.map(colourOf))]
  if (colours.length < 2) return option
  const changed = new Map<SeriesOption, SeriesOption>(
    curves.map((series) => {
      const colour = colourOf(series)
      return [series, marked(series, colour, (colours.indexOf(colour) + 0.5) / colours.length)]
    }),
  )
  const isDots = curves.every(({ type }) => type === 'scatter')
  const legend = [option.legend ?? []]
    .flat()
    .map((row) => (isDots ? { ...row, itemWidth: row.itemHeight } : row))
  return { ...option, legend, series: all.map((series) => changed.get(series) ?? series) }
}
