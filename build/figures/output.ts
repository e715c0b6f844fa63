/** Pictures, tables and the blocks of the docs that hold them. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'
import type { Metric } from '../../src/core/study/statistics'
import type { Chart } from '../../src/shared/charts/chart'
import { studyChart } from '../../src/shared/charts/study'
import { chartToSvg } from '../../src/shared/charts/svg'
import { CHART_FONT } from '../../src/shared/charts/theme'
import { fixed } from '../../src/core/messages/numbers'
import type { Measured } from './presets'

/** Markdown by name. A page holds one between the lines `[begin-NAME]: #` and `[end-NAME]: #`. */
export type Blocks = Record<string, string>

export type Claim = [claim: string, measured: string, verdict: string]

export const db = (value: number, decimals = 1): string => `${fixed(value, decimals)} dB`

/** "Holds" if the claim is true as stated, the condition if it is true only under that, and otherwise "Fails". */
export function verdict(asStated: boolean, underCondition = false, condition = ''): string {
  return asStated ? '**Holds**' : underCondition ? `**Holds only** ${condition}` : '**Fails**'
}

export function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

export function claims(...rows: Claim[]): string {
  return table(['The paper says', 'We measure', 'Verdict'], rows)
}

/** Writes docs/images/NAME.svg, and gives the Markdown that shows it. */
export function picture(name: string, chart: Chart, size = { width: 720, height: 380 }): string {
  // With no canvas, ECharts lays text out by Arial's widths.
  const svg = chartToSvg(chart, size).replaceAll(
    CHART_FONT,
    "Arial, Helvetica, 'Liberation Sans', sans-serif",
  )
  writeFileSync(`docs/images/${name}.svg`, svg)
  return `![${chart.title}](images/${name}.svg)`
}

export function studyPicture(name: string, { run }: Measured, metric: Metric): string {
  return picture(name, studyChart(run, metric))
}

export const paragraphs = (...parts: string[]): string => parts.join('\n\n')

export async function fillBlocks(blocks: Blocks): Promise<void> {
  for (const page of readdirSync('docs').filter((name) => name.endsWith('.md'))) {
    const filepath = `docs/${page}`
    const before = readFileSync(filepath, 'utf8')
    const after = before.replace(/^\[begin-([\w-]+)\]: #$[^]*?^\[end-\1\]: #$/gm, (_, name: string) => {
      if (!(name in blocks)) throw new Error(`${filepath}: there is no figure called ${name}`)
      return paragraphs(`[begin-${name}]: #`, blocks[name], `[end-${name}]: #`)
    })
    if (after !== before)
      writeFileSync(filepath, await format(after, { ...(await resolveConfig(filepath)), filepath }))
  }
}
