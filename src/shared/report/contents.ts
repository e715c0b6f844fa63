import openingExample from '../../../resources/examples/1-truck-car-drone.json'
import { asSimulated, isOnSite } from '../../core/scenario/scenario'
import type { ProjectDocument } from '../project/document'
import type { Note } from '../project/note'
import type { ReportSettings } from '../project/report-settings'
import { sameParameters } from '../schema/same-parameters'
import { parseScenario } from '../schema/scenario'
import { SECTION_NAMES, timeText, type Block, type Chapter, type SectionName } from './chapter'
import { coverageChapter } from './coverage-chapter'
import { editableChapter, pinnedChapter } from './run-chapter'
import { studyChapter } from './study-chapter'

export interface Report {
  title: string
  notes: string
  /** Whether a chapter has `sections` in place of its summary. */
  isFull: boolean
  sections: SectionName[]
  chapters: Chapter[]
}

function noteChapter({ id, name, text, createdAt }: Note): Chapter {
  const state = `Begun on ${timeText(createdAt)}`
  const notes = (): Block[] => [{ kind: 'note', text }]
  return {
    id,
    name,
    kind: 'Note',
    state,
    isStale: false,
    opening: () => [],
    lead: {},
    remarks: () => [],
    sections: { notes },
    summary: notes,
  }
}

/** Items are never changed in place, so an item keeps its chapter, and a preview can keep what it drew of it. */
const [own, ofCoverage] = [new WeakMap<object, Chapter>(), new WeakMap<object, Chapter>()]

function chaptersFor<Item extends object>(
  items: Item[],
  make: (item: Item) => Chapter,
  known = own,
): Chapter[] {
  return items.map((item) => {
    if (!known.has(item)) known.set(item, make(item))
    return known.get(item)!
  })
}

export function chaptersOf(project: ProjectDocument): Chapter[] {
  const sites = project.scenarios.filter(({ scenario }) => isOnSite(scenario))
  return [
    ...chaptersFor(sites, coverageChapter, ofCoverage),
    ...chaptersFor([...project.scenarios, ...project.captures], editableChapter),
    ...chaptersFor(project.pinnedRuns, pinnedChapter),
    ...chaptersFor(project.studies, studyChapter),
    ...chaptersFor(project.notes, noteChapter),
  ]
}

/** The example that the window opens on, if it is untouched and the user has work of their own beside it. */
function idleExampleId({ scenarios, captures, pinnedRuns, studies }: ProjectDocument): string | undefined {
  if ([scenarios, captures, pinnedRuns, studies].flat().length < 2) return undefined
  return scenarios.find(
    ({ name, scenario }) =>
      name === openingExample.name &&
      sameParameters(asSimulated(scenario), asSimulated(parseScenario(openingExample))),
  )?.id
}

export function omittedIdsOf(
  project: ProjectDocument,
  { omittedIds, keepsExample }: ReportSettings,
): string[] {
  const example = keepsExample ? undefined : idleExampleId(project)
  return example === undefined ? omittedIds : [...omittedIds, example]
}

/** The settings that leave out just these items. The example comes back by itself once it has been edited. */
export function omitting(
  project: ProjectDocument,
  ids: string[],
): Pick<ReportSettings, 'omittedIds' | 'keepsExample'> {
  const example = idleExampleId(project)
  return {
    omittedIds: ids.filter((id) => id !== example),
    keepsExample: example !== undefined && !ids.includes(example),
  }
}

/** The chosen items, less those that have nothing in the chosen sections of a full report. */
export function reportOf(project: ProjectDocument, settings: ReportSettings, projectName: string): Report {
  const { title, notes, omittedSections, isFull = omittedSections.length > 0 } = settings
  const sections = SECTION_NAMES.filter((name) => !isFull || !omittedSections.includes(name))
  const omittedIds = omittedIdsOf(project, settings)
  const chapters = chaptersOf(project).filter(
    (chapter) =>
      !omittedIds.includes(chapter.id) &&
      sections.some((name) => chapter.lead[name] ?? chapter.sections[name]),
  )
  return { title: title.trim() || projectName, notes, isFull, sections, chapters }
}
