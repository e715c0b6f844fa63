import { runTrials } from '../../src/core/study/run-trials'
import { pointStudies } from '../../src/core/study/study'
import { parseStudy } from '../../src/shared/study/schema'
import { newStudyRun, type StudyRun } from '../../src/shared/study/run'
import { summarise } from '../../src/shared/study/summary'

/** Runs a whole study in this thread. */
export function finishedRun(input): StudyRun {
  const study = parseStudy(input)
  const state = pointStudies(study).map((point) => ({
    done: [[0, study.trials]] as [number, number][],
    tally: runTrials(point, point.sweep.values[0], [0, study.trials]),
  }))
  return { ...newStudyRun(study), state }
}

export const pointsOf = (input) => summarise(finishedRun(input))
