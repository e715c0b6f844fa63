/** What a report is made of. The page and the exported files are both written from this. */
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Level } from '../../core/diagnostics/entry'
import { merged } from '../../core/diagnostics/merge'
import type { Chart } from '../charts/chart'
import { curveTable } from '../charts/data-table'
import type { MapPanel } from '../charts/map/panel'
import { type AdviceContext, adviceOf, adviceText } from '../diagnostics/window'
import { differenceTable, type Parameter } from '../tables/parameters'
import type { Table } from '../tables/table'

/** In the order of a chapter. The names are saved in projects and typed on the command line. */
export const SECTIONS = {
  finding: {
    title: 'Finding',
    help: 'What each method found, what the prefix cost, and what limits the result.',
  },
  detections: { title: 'Detections', help: 'The scorecard, and each detection against the truth.' },
  maps: {
    title: 'Maps',
    heading: 'Cuts and convergence',
    help: 'Range-Doppler maps on one scale, cuts and convergence.',
  },
  rotors: { title: 'Rotors', help: 'The spectrogram of each object that has rotors.' },
  limits: {
    title: 'Limits',
    help: "The floor that the ground, each interferer and each of a radio's flaws set, before and after the fit.",
  },
  ground: {
    title: 'Ground',
    help: "The fitted ground's power and the slowest visible speed, against range.",
  },
  tracks: { title: 'Plan and tracks', help: 'The plan view of an array, and tracks with their scores.' },
  theory: {
    title: 'Theory against measurement',
    help: 'Predicted SINR, floor, PSLR and errors beside the measured.',
  },
  'link-budget': { title: 'Link budget', help: 'Coverage, and how far a target is detected.' },
  coverage: {
    title: 'Site coverage',
    help: 'One page for each site: how far each receiver sees, and on what assumptions.',
  },
  studies: { title: 'Study results', help: 'The curves and statistics of each study.' },
  notes: { title: 'Project notes', help: 'The notes that the project holds.' },
  parameters: { title: 'Parameters', help: 'Every setting that made the results, in the appendix.' },
  reproduce: {
    title: 'How to reproduce',
    help: 'Seeds, versions, scenario files and commands, in the appendix.',
  },
}

export type SectionName = keyof typeof SECTIONS
export const SECTION_NAMES = Object.keys(SECTIONS) as SectionName[]
export const APPENDIX_SECTIONS: readonly SectionName[] = ['parameters', 'reproduce']

/**
 * A block's `name` ends the name of its exported file. Files hold what a page leaves out: parameters that are
 * `unlisted`, and a chart that is put `inWords`.
 */
export type Block =
  | { kind: 'text'; text: string }
  | { kind: 'note' | 'question' | 'about'; text: string }
  | { kind: 'finding' | 'warnings' | 'decisions'; lines: string[] }
  | { kind: 'parameters'; parameters: Parameter[]; unlisted?: Parameter[] }
  | { kind: 'table'; name: string; table: Table; maxRows?: number; isHalf?: boolean; exported?: () => Table }
  | {
      kind: 'chart'
      name: string
      chart: Chart
      height?: number
      isHalf?: boolean
      inWords?: string
    }
  | { kind: 'maps'; chart: Chart; panels: MapPanel[] }
  | { kind: 'commands'; lines: string[] }
  | { kind: 'json'; name: string; value: object }

/** One item of a project. Its sections are worked out only when they are asked for. */
export interface Chapter {
  id: string
  name: string
  kind: 'Scenario' | 'Capture' | 'Pinned run' | 'Coverage' | 'Study' | 'Note'
  /** What there is in the way of results, in a few words. */
  state: string
  isStale: boolean
  /** What was run, and what has changed since. Shown whichever sections are chosen. */
  opening(): Block[]
  /** The first page: the gist of each of these sections, in this order and under no heading. */
  lead: Sections
  /** Warnings and decisions, which follow the lead whichever sections are chosen. */
  remarks(): Block[]
  sections: Sections
  /** All that a short report says between the opening and the remarks, in a page or two. */
  summary(): Block[]
}

type Sections = Partial<Record<SectionName, () => Block[]>>

/** The parts of a chapter that come before its first heading. */
export function frontOf({ opening, lead, remarks }: Chapter, chosen: SectionName[]): (() => Block[])[] {
  const gists = Object.entries(lead).filter(([name]) => chosen.includes(name as SectionName))
  return [opening, ...gists.map(([, blocks]) => blocks), remarks]
}

/** All of a chapter that lies in these sections. */
export function blocksOf(chapter: Chapter, chosen: SectionName[]): Block[] {
  return [...frontOf(chapter, chosen), ...chosen.map((name) => chapter.sections[name])].flatMap(
    (blocks) => blocks?.() ?? [],
  )
}

export function textBlock(text: string): Block {
  return { kind: 'text', text }
}

export function lineBlocks(kind: 'finding' | 'warnings' | 'decisions', lines: string[]): Block[] {
  return lines.length > 0 ? [{ kind, lines }] : []
}

export function diagnosticBlocks(diagnostics: readonly Diagnostic[], context: AdviceContext = {}): Block[] {
  const advice = merged(diagnostics).map((each) => adviceOf(each, context))
  const linesAt = (wanted: Level): string[] => advice.filter(({ level }) => level === wanted).map(adviceText)
  return [...lineBlocks('warnings', linesAt('warning')), ...lineBlocks('decisions', linesAt('note'))]
}

/** Nothing for a chart that has no point to show. */
export function chartBlocks(name: string, chart: Chart, height?: number): Block[] {
  return curveTable(chart).rows.length > 0 ? [{ kind: 'chart', name, chart, height }] : []
}

export function tableBlocks(name: string, table: Table, maxRows?: number): Block[] {
  return table.rows.length > 0 ? [{ kind: 'table', name, table, maxRows }] : []
}

/** An ISO 8601 time in UTC, to the minute. */
export function timeText(time: string): string {
  return time.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC')
}

/** Opens a chapter whose results are stale. */
export function changeBlocks(before: Parameter[], now: Parameter[]): Block[] {
  const lists = [
    { name: 'In these results', parameters: before },
    { name: 'Now', parameters: now },
  ]
  return [
    ...lineBlocks('warnings', [
      'Stale: the parameters have changed since these results were computed. All below is for the earlier ones.',
    ]),
    ...tableBlocks('changes', differenceTable('Changed since', lists)),
  ]
}
