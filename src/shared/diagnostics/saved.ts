/** A saved record holds its diagnostics as data and as sentences. Those of version 4 and before hold only sentences. */
import { z } from 'zod'
import { CATALOGUE, type Diagnostic } from '../../core/diagnostics/catalogue'
import type { Level } from '../../core/diagnostics/entry'
import { isRecord } from '../schema/fields'
import { messageOf, worded } from './words'

const savedSchema = z.object({
  code: z.string(),
  level: z.enum(['warning', 'note']).default('warning'),
  message: z.string().optional(),
  values: z.record(z.string(), z.unknown()).optional(),
  file: z.string().optional(),
  key: z.string().optional(),
  methods: z.array(z.string()).optional(),
  frames: z.array(z.int()).optional(),
  varies: z.boolean().optional(),
})

/** The limits of a method count from its residual where it said this. */
const NOT_NOISE = /^(.*): the residual is not noise: (.*?)\. Weak or uncertain/s

function ofSentence(level: Level, text: string): Diagnostic {
  const [, label, finding] = NOT_NOISE.exec(text) ?? []
  return label
    ? { code: 'not-noise', methods: [label], values: { text: finding } }
    : { code: 'saved', values: { level, text } }
}

/** One that today's catalogue cannot word keeps the sentence that it was saved with. */
function ofData({ level, message, values = {}, ...rest }: z.infer<typeof savedSchema>): Diagnostic {
  const diagnostic = { ...rest, ...(Object.keys(values).length > 0 && { values }) } as Diagnostic
  try {
    if (Object.hasOwn(CATALOGUE, rest.code) && messageOf(diagnostic)) return diagnostic
  } catch {
    // Its values are not those of its code.
  }
  return ofSentence(level, message ?? rest.code)
}

const lines = z.array(z.string()).default([])
const saidSchema = z
  .looseObject({ warnings: lines, decisions: lines, diagnostics: z.array(savedSchema).optional() })
  .transform(({ warnings, decisions, diagnostics, ...rest }): unknown => ({
    ...rest,
    diagnostics: diagnostics?.map(ofData) ?? [
      ...warnings.map((text) => ofSentence('warning', text)),
      ...decisions.map((text) => ofSentence('note', text)),
    ],
  }))

/** The schema of a record that has diagnostics, from that of its other keys. */
export function withDiagnostics<Rest>(
  rest: z.ZodType<Rest>,
): z.ZodType<Rest & { diagnostics: Diagnostic[] }> {
  return saidSchema.pipe(rest as z.ZodType<Rest & { diagnostics: Diagnostic[] }, unknown>)
}

export const diagnosticsField = z.custom<Diagnostic[]>(Array.isArray)

/** A value as it is saved, for a replacer of `JSON.stringify`. */
export function withSentences(value: unknown): unknown {
  if (!isRecord(value) || !Array.isArray(value.diagnostics)) return value
  return { ...value, ...worded(value.diagnostics) }
}
