import { isOnSite } from '../../core/scenario/scenario'
import type { ProjectDocument } from '../project/document'
import type { Note } from '../project/note'
import type { ReportSettings } from '../project/report-settings'
import { SECTION_NAMES, timeText, type Chapter, type SectionName } from './chapter'
import { coverageChapter } from './coverage-chapter'
import { editableChapter, pinnedChapter } from './run-chapter'
import { studyChapter } from './study-chapter'

export interface Report {
  title: string
  notes: string
  sections: SectionName[]
  chapters: Chapter[]
}

function noteChapter({ id, name, text, createdAt }: Note): Chapter {
  const state = `Begun on ${timeText(createdAt)}`
  const sections: Chapter['sections'] = { notes: () => [{ kind: 'note', text }] }
  return {
    id,
    name,
    kind: 'Note',
    state,
    isStale: false,
    opening: () => [],
    lead: {},
    remarks: () => [],
    sections,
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

/** The chosen items that have something in the chosen sections. */
export function reportOf(project: ProjectDocument, settings: ReportSettings, projectName: string): Report {
  const sections = SECTION_NAMES.filter((name) => !settings.omittedSections.includes(name))
  const chapters = chaptersOf(project).filter(
    (chapter) =>
      !settings.omittedIds.includes(chapter.id) &&
      sections.some((name) => chapter.lead[name] ?? chapter.sections[name]),
  )
  return { title: settings.title.trim() || projectName, notes: settings.notes, sections, chapters }
}
