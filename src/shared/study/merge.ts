import { counted } from '../../core/messages/numbers'
import type { StudyResult } from './result-file'
import { mergePoints, sameTrials, type StudyRun, trialsLeft } from './run'
import { checkShards, type ShardFile } from './shards'

export type NamedShard = StudyResult & ShardFile

/** One run from all the shards of a study. Anything else is an InputError that names each fault. */
export function mergeShards(shards: NamedShard[]): StudyRun {
  checkShards(shards, {
    differs: ({ run: { study } }, other) =>
      sameTrials(study, other.run.study) && study.trials === other.run.study.trials
        ? undefined
        : `it belongs to another study than ${other.source}`,
    versionOf: ({ run }) => run.appVersion,
    lacks({ run, shard }) {
      const left = trialsLeft(run, shard)
      return left > 0 ? `${counted(left, 'trial')}; finish it with --resume` : undefined
    },
  })
  const state = shards
    .map(({ run }) => run.state)
    .reduce((total, next) => total.map((point, index) => mergePoints(point, next[index])))
  return { ...shards[0].run, state, computedAt: new Date().toISOString() }
}
