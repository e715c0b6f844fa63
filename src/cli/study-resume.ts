/** `study --resume`: the trials that `--out` holds already. */
import { InputError } from '../core/messages/input-error'
import { type Shard, WHOLE } from '../core/study/spans'
import type { Study } from '../core/study/study'
import type { StudyResult } from '../shared/study/result-file'
import { canResume, sameTrials, trialsDone } from '../shared/study/run'
import { counted } from '../core/messages/numbers'
import { APP_VERSION } from '../shared/version'
import { type Destination, hasContents, outputKind } from './destination'
import { existingProject } from './project-output'
import { partText, savedResult } from './study-output'

type Saved = StudyResult & { itemId?: string }

/** Why a saved result cannot be carried on, if it cannot. */
function obstacle({ run, shard: saved }: StudyResult, study: Study, shard: Shard): string | undefined {
  const { trials } = run.study
  if (!sameTrials(run.study, study)) return 'it is from another study'
  if (run.appVersion !== APP_VERSION)
    return `it comes from FarEcho ${run.appVersion}, and this is ${APP_VERSION}`
  if (partText(saved) !== partText(shard)) return `it holds ${partText(saved)}, not ${partText(shard)}`
  // A shard's share of the trials moves with their number.
  if (!canResume(run, study) || (shard.count > 1 && trials !== study.trials))
    return `it was run with ${counted(trials, 'trial')} a point, not ${study.trials}; use --trials ${trials}`
  return undefined
}

/** A file's result, or a project's runs of this study under any name, the fullest first. */
async function savedResults(to: Destination, study: Study): Promise<Saved[]> {
  const { path } = to
  if ((await outputKind(path)) === 'json') {
    const saved = await savedResult(path)
    return saved ? [saved] : []
  }
  return (await existingProject(to))!.studies
    .flatMap(({ id, run }) => (run && sameTrials(run.study, study) ? { run, shard: WHOLE, itemId: id } : []))
    .sort((a, b) => trialsDone(b.run) - trialsDone(a.run))
}

/** What to go on from, if anything. With `--replace`, a result that cannot be carried on is passed over. */
export async function resumable(to: Destination, study: Study, shard: Shard): Promise<Saved | undefined> {
  const saved = (await hasContents(to.path)) ? await savedResults(to, study) : []
  const usable = saved.find((result) => !obstacle(result, study, shard))
  if (usable) return { ...usable, run: { ...usable.run, study } }
  if (saved.length > 0 && !to.replace)
    throw new InputError(`${to.path}: cannot resume, because ${obstacle(saved[0], study, shard)}`)
  return undefined
}
