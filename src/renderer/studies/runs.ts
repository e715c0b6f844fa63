import { defineStore } from 'pinia'
import { shallowReactive, watch } from 'vue'
import { unwrap } from '../../shared/outcome'
import type { StudyItem } from '../../shared/project/study-item'
import { canResume, newStudyRun, sameTrials, type StudyRun, trialsLeft } from '../../shared/study/run'
import { runStudy, type StudyProgress } from '../../shared/jobs/study-runner'
import { bridge } from '../bridge'
import { useProject } from '../stores/project'
import { useReceivers } from '../stores/receivers'
import { useTasks } from '../stores/tasks'

const REDRAW_MS = 300
/** How often progress goes into the project, where a save or an autosave finds it. */
const RECORD_MS = 4000

interface Active extends StudyProgress {
  cancel(): void
}

/** Calls `action` with the newest value, at most once in a period. */
function thinned<Value>(periodMs: number, action: (value: Value) => void): (value: Value) => void {
  let lastMs = performance.now()
  return (value) => {
    if (performance.now() - lastMs < periodMs) return
    lastMs = performance.now()
    action(value)
  }
}

/** The studies that are running. */
export const useStudyRuns = defineStore('study runs', () => {
  const project = useProject()
  const active = shallowReactive(new Map<string, Active>())

  /** Runs the trials that a study lacks. One that is finished or stale starts again. */
  async function run(id: string): Promise<void> {
    const asked = project.find('studies', id)
    if (!asked || !(await useReceivers().ask(id, asked.study.scenario))) return
    const item = project.find('studies', id)
    if (!item || active.has(id)) return
    const { study } = item
    const runJob = useReceivers().jobsOf(id, study.scenario)
    const kept = item.run && canResume(item.run, study) ? { ...item.run, study } : undefined
    let latest = kept && trialsLeft(kept) > 0 ? kept : newStudyRun(study)
    let recorded = item.run
    const controller = new AbortController()
    const cancel = (): void => controller.abort()

    /** The item, unless it was deleted, undone or replaced by another project's. */
    function current(): StudyItem | undefined {
      const now = project.find('studies', id)
      return now?.run === recorded ? now : undefined
    }
    function record(progressed: StudyRun): void {
      if (current()) project.record('studies', id, { run: (recorded = progressed) })
    }
    const show = (progress: StudyProgress): void => void active.set(id, { ...progress, cancel })
    const [showSometimes, recordSometimes] = [thinned(REDRAW_MS, show), thinned(RECORD_MS, record)]

    // Results that are given up stay within reach of undo.
    if (item.run && latest !== kept) project.update('studies', id, (before) => ({ ...before }))
    record(latest)
    show({ run: latest, share: 0, label: 'Starting…' })
    const stopWatching = watch(current, (now) => {
      if (!now || !sameTrials(now.study, study) || now.study.trials !== study.trials) cancel()
    })
    try {
      const { workers } = unwrap(await bridge.appInfo())
      await useTasks().track(
        item.name,
        ({ signal, onProgress: report }) => {
          const onProgress = (progress: StudyProgress): void => {
            latest = progress.run
            report(progress)
            showSometimes(progress)
            recordSometimes(latest)
          }
          return runStudy(latest, { runJob, workers, signal, onProgress })
        },
        controller,
      )
    } finally {
      stopWatching()
      record(latest)
      active.delete(id)
    }
  }

  /** The newest results of a study, running or not. */
  function resultsOf(item: StudyItem): StudyRun | undefined {
    return active.get(item.id)?.run ?? item.run
  }

  return { active, run, resultsOf }
})
