/** The JSON that `farecho analyze --shard` writes and `farecho merge` reads. */
import { z } from 'zod'
import type { CaptureSettings } from '../../core/capture/settings'
import { InputError } from '../../core/messages/input-error'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import type { Shard } from '../../core/study/spans'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { diagnosticsField, withDiagnostics, withSentences } from '../../shared/diagnostics/saved'
import { checkSomeSound, joinParts } from '../../shared/jobs/join-parts'
import type { CapturePart } from '../../shared/jobs/recording'
import { captureFrameSchema } from '../../shared/project/capture-item'
import { frameResultSchema } from '../../shared/project/frame-result'
import { packJson, unpack } from '../../shared/project/packing'
import { parse } from '../../shared/schema/check'
import { integer, isRecord } from '../../shared/schema/fields'
import { sameParameters } from '../../shared/schema/same-parameters'
import { scenarioSchema } from '../../shared/schema/scenario'
import { waveformSchema } from '../../shared/schema/waveform'
import { MAX_SHARDS } from '../../shared/study/result-file'
import { checkShards, type ShardFile } from '../../shared/study/shards'

const FORMAT = 'farecho-capture-shard'
const VERSION = 1

/** Some frames' results, with all that made them. */
export interface CaptureShard {
  appVersion: string
  shard: Shard
  /** Without folders, which differ from machine to machine. */
  files: { name: string; bytes?: number; digest?: string; modifiedMs?: number[] }[]
  scenario: Scenario
  settings: CaptureSettings
  part: CapturePart
}

/** Checked, but not rebuilt, so that its keys print in the order that `analyze` gives them. */
const resultSchema = withDiagnostics(
  z.custom<FrameResult>((value) => frameResultSchema.safeParse(value).success, "expected a frame's result"),
)

const shardSchema: z.ZodType<CaptureShard> = z.object({
  appVersion: z.string(),
  shard: z
    .object({ index: integer(1, MAX_SHARDS), count: integer(1, MAX_SHARDS) })
    .refine(({ index, count }) => index <= count, 'the index is past the count'),
  files: z.array(
    z.object({
      name: z.string(),
      bytes: z.number().optional(),
      digest: z.string().optional(),
      modifiedMs: z.array(z.number()).optional(),
    }),
  ),
  scenario: scenarioSchema,
  settings: captureSettingsSchema,
  part: withDiagnostics(
    z.object({
      waveform: waveformSchema,
      frameCount: z.int().positive(),
      diagnostics: diagnosticsField,
      frames: z.array(
        withDiagnostics(
          z.object({
            place: z
              .object(captureFrameSchema.shape)
              .pick({ index: true, timeS: true, startSample: true, lock: true }),
            diagnostics: diagnosticsField,
            damage: z.string().optional(),
            result: resultSchema.optional(),
          }),
        ),
      ),
    }),
  ),
})

function refuseArray(): never {
  throw new InputError('a shard holds no maps')
}

export function shardText(shard: CaptureShard): string {
  return packJson({ format: FORMAT, version: VERSION, ...shard }, refuseArray, withSentences)
}

export function isCaptureShard(json: unknown): json is Record<string, unknown> {
  return isRecord(json) && json.format === FORMAT
}

export function parseCaptureShard(json: unknown, source: string): CaptureShard & ShardFile {
  if (!isCaptureShard(json)) throw new InputError(`${source}: this is not a shard of farecho analyze`)
  if (json.version !== VERSION) throw new InputError(`${source}: this shard needs a newer FarEcho`)
  return { ...parse(shardSchema, unpack(json, refuseArray), source), source }
}

/** A shard need not have digests. Times do not count, since a copy on another machine has its own. */
export function areSameFiles(files: CaptureShard['files'], others: CaptureShard['files']): boolean {
  return (
    files.length === others.length &&
    files.every(({ name, bytes, digest }, index) => {
      const other = others[index]
      return (
        name === other.name && bytes === other.bytes && (!digest || !other.digest || digest === other.digest)
      )
    })
  )
}

/** The whole of a recording from all its shards. */
export function mergeCaptureShards(shards: (CaptureShard & ShardFile)[]): CaptureShard {
  checkShards(shards, {
    differs(shard, other) {
      if (!areSameFiles(shard.files, other.files)) return `it was made from other files than ${other.source}`
      const key = (['scenario', 'settings'] as const).find(
        (name) => !sameParameters(shard[name], other[name]),
      )
      return key && `it differs from ${other.source} in its ${key}`
    },
    versionOf: ({ appVersion }) => appVersion,
  })
  return { ...shards[0], part: checkSomeSound(joinParts(shards.map(({ part }) => part))) }
}
