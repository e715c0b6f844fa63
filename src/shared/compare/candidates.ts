/** The results in a project that can be compared. */
import type { Chart } from '../charts/chart'
import { chartTable } from '../charts/data-table'
import type { CaptureItem } from '../project/capture-item'
import type { ProjectDocument } from '../project/document'
import { isStale, type Run } from '../project/run'
import type { ScenarioItem } from '../project/scenario-item'
import { isStaleRun, trialsDone, type StudyRun } from '../study/run'

export interface Candidate<Result> {
  /** Unique among all the projects that are open for comparison. */
  key: string
  name: string
  group: string
  run: Result
  isStale: boolean
}

/** A candidate that has been chosen. The first is the baseline, A. */
export interface Tagged<Result> extends Candidate<Result> {
  tag: string
}

export const PINNED_GROUP = 'Pinned runs'

/** `other` names a project that is not the open one. */
function place(id: string, group: string, other?: string): { key: string; group: string } {
  return other === undefined ? { key: id, group } : { key: `${other}/${id}`, group: other }
}

export function runCandidates(project: ProjectDocument, other?: string): Candidate<Run>[] {
  const pinned = project.pinnedRuns.map(({ id, name, run }) => ({
    ...place(id, PINNED_GROUP, other),
    name,
    run,
    isStale: false,
  }))
  const latest = [...project.scenarios, ...project.captures].flatMap((item: ScenarioItem | CaptureItem) => {
    const { id, name, run, scenario } = item
    const settings = 'settings' in item ? item.settings : undefined
    return run
      ? { ...place(id, 'Latest runs', other), name, run, isStale: isStale(run, scenario, settings) }
      : []
  })
  return [...pinned, ...latest]
}

export function studyCandidates(project: ProjectDocument, other?: string): Candidate<StudyRun>[] {
  return project.studies.flatMap(({ id, name, study, run }) =>
    run && trialsDone(run) > 0
      ? { ...place(id, 'This project', other), name, run, isStale: isStaleRun(run, study) }
      : [],
  )
}

/** A to Z, then AA, AB and so on. */
export function tagOf(position: number): string {
  const letter = String.fromCharCode(65 + (position % 26))
  return position < 26 ? letter : tagOf(Math.floor(position / 26) - 1) + letter
}

export function taggedName({ tag, name }: Tagged<unknown>): string {
  return `${tag} · ${name}`
}

/** A chart that calls things by their tags in the window, and by their names too in a file. */
export function withNamesInFiles(make: (nameOf: (tagged: Tagged<unknown>) => string) => Chart): Chart {
  const brief = make(({ tag }) => tag)
  return {
    ...brief,
    option: (context) => (context.standalone ? make(taggedName) : brief).option(context),
    table: () => chartTable(make(taggedName)),
  }
}
