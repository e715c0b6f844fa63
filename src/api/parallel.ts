/** `--workers` and `--shard`, which share out a study's trials or a recording's frames. */
import { InputError } from '../core/messages/input-error'
import { type Shard, WHOLE } from '../core/study/spans'
import { parse } from '../shared/schema/check'
import { integer } from '../shared/schema/fields'
import { MAX_SHARDS } from '../shared/study/result-file'
import { quoted } from '../shared/text/suggest'

const MAX_WORKERS = 1024

export function parseWorkers(text: string | number): number {
  return parse(integer(1, MAX_WORKERS), text, '--workers')
}

export function parseShard(text: string | undefined): Shard {
  if (text === undefined) return WHOLE
  const [index, count] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.slice(1).map(Number) ?? []
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count }
  throw new InputError(
    `--shard: expected I/N, with I from 1 to N and N up to ${MAX_SHARDS}, not ${quoted(text)}`,
  )
}
