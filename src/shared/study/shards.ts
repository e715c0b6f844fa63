import { InputError } from '../../core/messages/input-error'
import type { Shard } from '../../core/study/spans'
import { counted } from '../../core/messages/numbers'

export interface ShardFile {
  /** Its file's name. */
  source: string
  shard: Shard
}

export interface ShardRules<File extends ShardFile> {
  /** Why two files are not of the same work, if they are not. */
  differs(file: File, other: File): string | undefined
  versionOf(file: File): string
  /** What a shard still lacks, and what to do about it. */
  lacks?(file: File): string | undefined
}

const MAX_NAMED = 20

const shardName = (index: number, count: number): string => `${index}/${count}`

/** Why a shard cannot join another, if it cannot. */
function mismatch<File extends ShardFile>(
  file: File,
  other: File,
  rules: ShardRules<File>,
): string | undefined {
  const cause = rules.differs(file, other)
  if (cause) return cause
  if (file.shard.count !== other.shard.count)
    return `it is one of ${counted(file.shard.count, 'shard')}, but ${other.source} is one of ${other.shard.count}`
  const [own, theirs] = [file, other].map(rules.versionOf)
  return own === theirs ? undefined : `it comes from FarEcho ${own}, but ${other.source} from ${theirs}`
}

/** A member of the largest group of shards that belong together, so that the odd one out gets the blame. */
function typical<File extends ShardFile>(files: File[], rules: ShardRules<File>): File {
  const groups: File[][] = []
  for (const file of files) {
    const group = groups.find(([first]) => !mismatch(file, first, rules))
    if (group) group.push(file)
    else groups.push([file])
  }
  return groups.sort((a, b) => b.length - a.length)[0][0]
}

/** Passes all the shards of one piece of work, each once. Anything else is an InputError that names each fault. */
export function checkShards<File extends ShardFile>(files: File[], rules: ShardRules<File>): void {
  const model = typical(files, rules)
  const { count } = model.shard
  const sources = new Map<number, string>()
  const faults: string[] = []
  for (const file of files) {
    const { source, shard } = file
    const name = shardName(shard.index, shard.count)
    const foreign = mismatch(file, model, rules)
    if (foreign) faults.push(`${source}: foreign shard; ${foreign}`)
    else if (sources.has(shard.index))
      faults.push(`${source}: shard ${name} is repeated; ${sources.get(shard.index)} holds it too`)
    else {
      sources.set(shard.index, source)
      const lack = rules.lacks?.(file)
      if (lack) faults.push(`${source}: shard ${name} lacks ${lack}`)
    }
  }
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter(
    (index) => !sources.has(index),
  )
  faults.push(...missing.slice(0, MAX_NAMED).map((index) => `shard ${shardName(index, count)} is missing`))
  if (missing.length > MAX_NAMED) faults.push(`and ${missing.length - MAX_NAMED} more are missing`)
  if (faults.length > 0) throw new InputError(faults.join('\n'))
}
