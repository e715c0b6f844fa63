import { InputError } from '../../../core/messages/input-error'
import type { Chart } from '../../../shared/charts/chart'
import { chartTable } from '../../../shared/charts/data-table'
import type { Figure, FigureFormat } from '../../../shared/charts/figure'
import { chartToSvg } from '../../../shared/charts/svg'
import { unwrap } from '../../../shared/outcome'
import type { Table } from '../../../shared/tables/table'
import { bridge } from '../../bridge'
import { useNotices } from '../../stores/notices'
import { fileName } from '../../stores/project-file'
import { chartToPng, layoutSize, type ImageSize } from './canvas'

/** Asks where, writes, and says so. */
export async function exportFile(suggestedName: string, data: Uint8Array | string): Promise<void> {
  const path = unwrap(await bridge.exportFile({ suggestedName, data }))
  if (path) useNotices().done(`Exported ${fileName(path)}`)
}

export async function exportPng(chart: Chart, size: ImageSize): Promise<void> {
  const png = await chartToPng(chart, size)
  await exportFile(`${chart.title}.png`, new Uint8Array(await png.arrayBuffer()))
}

export function exportSvg(chart: Chart, size: ImageSize): Promise<void> {
  return exportFile(`${chart.title}.svg`, chartToSvg(chart, layoutSize(size)))
}

export async function copyChart(chart: Chart, size: ImageSize): Promise<void> {
  await navigator.clipboard.write([new ClipboardItem({ 'image/png': await chartToPng(chart, size) })])
  useNotices().done('Copied the chart')
}

async function csvOf(table: Table): Promise<string> {
  return (await import('../../../shared/tables/csv')).tableToCsv(table)
}

export async function exportCsv(table: Table): Promise<void> {
  await exportFile(`${table.title}.csv`, await csvOf(table))
}

export async function exportFigure(chart: Chart, figure: Figure, format: FigureFormat): Promise<void> {
  const written = unwrap(await bridge.exportFigure({ figure, format, csv: await csvOf(chartTable(chart)) }))
  if (!written) return
  useNotices().done(`Exported ${fileName(written.path)}, with its CSV beside it`)
  for (const warning of written.warnings) useNotices().fail(new InputError(warning))
}
