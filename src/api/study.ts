import { availableParallelism } from 'node:os'
import type { Shard } from '../core/study/spans'
import type { Study } from '../core/study/study'
import { parse } from '../shared/schema/check'
import { resultJson, type StudyResult } from '../shared/study/result-file'
import { trialsSchema } from '../shared/study/schema'
import type { Crew } from './crew'
import { withMethods } from './methods'
import type { StudyOptions } from './options'
import type { StudyJson } from './results'
import { parseShard, parseWorkers } from './parallel'

export interface Plan {
  study: Study
  shard: Shard
  workers: number
}

export function planOf(given: Study, { trials, shard, workers }: StudyOptions, { receivers }: Crew): Plan {
  return {
    study: {
      ...given,
      scenario: withMethods(given.scenario, undefined, receivers),
      trials: parse(trialsSchema, trials ?? given.trials, '--trials'),
    },
    shard: parseShard(shard),
    workers: parseWorkers(workers ?? availableParallelism()),
  }
}

/** A shard's JSON keeps its sums, so that it can be saved and merged. */
export function studyJson(result: StudyResult): StudyJson {
  const { state, ...document } = resultJson(result)
  return (result.shard.count > 1 ? { ...document, state } : document) as unknown as StudyJson
}
