export interface ChartTheme {
  background: string
  text: string
  mutedText: string
  axis: string
  gridLine: string
  /** One for each method, and then spare ones: see `method-colours.ts`. */
  series: readonly string[]
  /** Tell one method's tracks apart. None is a method's colour. */
  tracks: readonly string[]
}

/** Single quotes, because the SVG renderer puts this in an attribute as it is. */
export const CHART_FONT = "'Inter Variable', Inter, 'DejaVu Sans', Arial, sans-serif"
export const FIGURE_FONT = 'DejaVu Sans Condensed'

/** Also the theme of every export. */
export const LIGHT_THEME: ChartTheme = {
  background: '#ffffff',
  text: '#1b2330',
  mutedText: '#566174',
  axis: '#a4adbb',
  gridLine: '#e9ecf1',
  series: [
    '#7c8799',
    '#e08a00',
    '#c2479b',
    '#0b7fc7',
    '#1a9a6c',
    '#d24a35',
    '#7257d6',
    '#8a7a12',
    '#0e9aa7',
    '#8c564b',
    '#2f3f8f',
    '#5f9e12',
    '#a3123f',
    '#1b5e55',
    '#b98fd9',
    '#d9a38f',
  ],
  tracks: ['#b3261e', '#00796b', '#6a2fb5', '#a85f00', '#3d7a00', '#c2187a', '#263a8c', '#6d4c41'],
}

/** Ink on paper. */
export const PRINT_THEME: ChartTheme = {
  ...LIGHT_THEME,
  text: '#000000',
  mutedText: '#1a1a1a',
  axis: '#333333',
  gridLine: '#e2e2e2',
}

export const DARK_THEME: ChartTheme = {
  background: '#151a22',
  text: '#e2e7ef',
  mutedText: '#97a3b6',
  axis: '#4b5668',
  gridLine: '#222a36',
  series: [
    '#8d99ad',
    '#f5ad42',
    '#e47fc2',
    '#4db8ff',
    '#45cf9b',
    '#ff7d68',
    '#a794ff',
    '#cfc04f',
    '#4fd6e0',
    '#c99a8e',
    '#dfe4ff',
    '#a5dd52',
    '#f0527f',
    '#2a9c8c',
    '#b05ce0',
    '#ffd9b8',
  ],
  tracks: ['#ff8f87', '#5fe3c8', '#c9a6ff', '#ffc966', '#b4e66e', '#ff9ad5', '#aab9ff', '#d7b8a8'],
}

export function trackColour({ tracks }: ChartTheme, id: number): string {
  return tracks[id % tracks.length]
}

export function seriesColour(theme: ChartTheme, index: number): string {
  return theme.series[index % theme.series.length]
}
