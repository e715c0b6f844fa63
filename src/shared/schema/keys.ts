/** Schemas from declared keys. */
import { z } from 'zod'
import type { KeySpec, KeySpecs, ValuesOf } from '../../core/messages/keys'
import { choice, flag, integer, list, nested, quantity, record, text } from './fields'
import { unitNameOf } from './units'

type NumberSpec = Pick<Extract<KeySpec, { kind: 'number' | 'integer' }>, 'kind' | 'min' | 'max' | 'unit'>

/** A unit that only counts, such as "samples", may follow the number too. */
export function numberSchema({ kind, min, max, unit = '' }: NumberSpec): z.ZodType<number> {
  const unitName = unitNameOf(unit)
  const number = kind === 'integer' ? integer(min, max) : quantity(unitName, min, max)
  if (unit === '' || (unitName !== '' && kind === 'number')) return number
  return z.preprocess(
    (input) => (typeof input === 'string' && input.endsWith(unit) ? input.slice(0, -unit.length) : input),
    number,
  )
}

/** As text, semicolons part the places, and spaces or commas their numbers. */
function pointsSchema(most: number, farthest: number): z.ZodType {
  const fromText = (text: string): string[][] =>
    text
      .split(';')
      .filter((point) => point.trim() !== '')
      .map((point) => point.trim().split(/[\s,]+/))
  return z.preprocess(
    (input) => (typeof input === 'string' ? fromText(input) : input),
    list(list(quantity('', -farthest, farthest), 3, 3), 1, most),
  )
}

/** The check of a value that is given. */
export function valueSchema(spec: KeySpec): z.ZodType {
  if (spec.kind === 'boolean') return flag()
  if (spec.kind === 'choice') return choice(spec.choices)
  if (spec.kind === 'text') return text(spec.maxCharacters)
  if (spec.kind === 'section') return keysSchema(spec.keys)
  if (spec.kind === 'list') return list(keysSchema(spec.keys), spec.min, spec.max)
  if (spec.kind === 'points') return pointsSchema(spec.most, spec.farthest)
  const { words } = spec
  const number = numberSchema(spec)
  if (!words) return number
  return z.transform(
    (input: unknown, context) =>
      words.find((word) => typeof input === 'string' && input.trim().toLowerCase() === word) ??
      nested(number, input, context),
  )
}

type Shape<Keys> = { [Key in keyof ValuesOf<Keys>]-?: z.ZodType<ValuesOf<Keys>[Key]> }

/** A schema for each key, with its default. `readers` replace the check of keys that are read in a way of their own. */
export function shapeOf<Keys extends KeySpecs>(
  keys: Keys,
  readers: { [Key in keyof Keys]?: z.ZodType } = {},
): Shape<Keys> {
  const entries = Object.entries(keys).map(([key, spec]) => {
    const schema = readers[key] ?? valueSchema(spec)
    if (spec.default !== undefined) return [key, schema.prefault(spec.default)]
    return [key, spec.required ? schema : schema.optional()]
  })
  return Object.fromEntries(entries) as Shape<Keys>
}

/** An object with only these keys. */
export function keysSchema<Keys extends KeySpecs>(
  keys: Keys,
  readers?: { [Key in keyof Keys]?: z.ZodType },
): z.ZodType<ValuesOf<Keys>> {
  return record(shapeOf(keys, readers) as z.ZodRawShape) as z.ZodType<ValuesOf<Keys>>
}
