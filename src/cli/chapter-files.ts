/** A chapter of a report as separate files. */
import { writeAtomically, type FileContents } from '../formats/atomic'
import { renderPng } from '../formats/chart-png'
import { figureFile } from '../formats/figure-file'
import { runJob } from '../jobs/runner/in-process'
import type { Chart, Size } from '../shared/charts/chart'
import { blocksOf, type Block, type Chapter, type SectionName } from '../shared/report/chapter'
import { chartTable, mapAxesTable } from '../shared/charts/data-table'
import { type Figure, FIGURE_FORMATS, figureOf, type FigureSize } from '../shared/charts/figure'
import { tableToCsv } from '../shared/tables/csv'
import type { Table } from '../shared/tables/table'
import { printWarnings } from './output'

export interface ExportedFile {
  name: string
  write(path: string): Promise<unknown>
}

const CHART_SIZE = { width: 900, height: 450 }
const MAPS_SIZE = { width: 1100, height: 700 }
const PNG_SCALE = 2
/** Two names of this many four-byte characters still fit in a file name. */
const MAX_NAME_CHARACTERS = 24

/** Letters and digits with hyphens between, which mean nothing to any file system or shell. */
function slug(text: string): string {
  const words = text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['untitled']
  return [...words.join('-')].slice(0, MAX_NAME_CHARACTERS).join('').replace(/-$/, '')
}

function file(name: string, contents: () => FileContents | Promise<FileContents>): ExportedFile {
  return { name, write: async (path) => writeAtomically(path, await contents()) }
}

function csv(name: string, table: () => Table): ExportedFile {
  return file(`${name}.csv`, () => tableToCsv(table()))
}

const warned = new Set<string>()

/** Each warning once, however many files it concerns. */
function warn(warning: string): void {
  if (!warned.has(warning)) printWarnings([warning])
  warned.add(warning)
}

function chartFiles(name: string, chart: Chart, pngSize: Size, figureSize: FigureSize): ExportedFile[] {
  let figure: Figure | undefined
  return [
    file(`${name}.png`, () => renderPng(chart, pngSize, PNG_SCALE, warn)),
    ...FIGURE_FORMATS.map((format) =>
      file(`${name}.${format}`, () => figureFile((figure ??= figureOf(chart, figureSize)), format, warn)),
    ),
    csv(name, () => chartTable(chart)),
  ]
}

function blockFiles(block: Block, figureSize: FigureSize): ExportedFile[] {
  switch (block.kind) {
    case 'parameters': {
      const columns = ['Group', 'Parameter', 'Value'].map((title) => ({ title }))
      const rows = block.parameters.map(({ group, title, value }) => [group, title, value])
      return [csv('parameters', () => ({ title: 'Parameters', columns, rows }))]
    }
    case 'table':
      return [csv(block.name, block.exported ?? (() => block.table))]
    case 'chart':
      return chartFiles(block.name, block.chart, CHART_SIZE, figureSize)
    case 'maps':
      return [
        ...chartFiles('maps', block.chart, MAPS_SIZE, figureSize),
        ...block.panels.flatMap(({ label, map }): ExportedFile[] => [
          { name: `map-${slug(label)}.npy`, write: (path) => runJob('exportMap', { writes: { path }, map }) },
          csv(`axes-${slug(label)}`, () => mapAxesTable(map)),
        ]),
      ]
    case 'json':
      return [file(`${block.name}.json`, () => `${JSON.stringify(block.value, null, 2)}\n`)]
    case 'finding':
      return [file('finding.txt', () => `${block.lines.join('\n')}\n`)]
    case 'note':
      return [file('note.txt', () => block.text)]
    default:
      return []
  }
}

/** Names begin with the chapter's number and name, and differ even where case does not count. */
export function chapterFiles(
  chapter: Chapter,
  number: string,
  sections: SectionName[],
  figureSize: FigureSize,
): ExportedFile[] {
  const prefix = `${number}-${slug(chapter.name)}${chapter.isStale ? '-stale' : ''}`
  const taken = new Set<string>()
  return blocksOf(chapter, sections)
    .flatMap((block) => blockFiles(block, figureSize))
    .map(({ name, write }) => {
      let free = name
      for (let copy = 2; taken.has(free.toLowerCase()); copy++) free = name.replace('.', `-${copy}.`)
      taken.add(free.toLowerCase())
      return { name: `${prefix}-${free}`, write }
    })
}
