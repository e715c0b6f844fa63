import { z } from 'zod'
import { LIMITS } from '../../core/waveform/limits'
import { symbolsIn } from '../../core/waveform/schedule'
import { sampleRateHz, usedSubcarriers, type Waveform } from '../../core/waveform/waveform'
import { WAVEFORM_KEYS } from '../../core/waveform/waveform-keys'
import { nested, quantity, report } from './fields'
import { keysSchema, numberSchema } from './keys'
import { checkLayout, patternSchema } from './pattern'
import { isDuration } from './units'

const MIN_USED_SUBCARRIERS = 2

const sampleCount = numberSchema(WAVEFORM_KEYS.cpSamples)
const symbolCount = numberSchema(WAVEFORM_KEYS.symbols)
const duration = quantity('s', 0, 1e4)

export const waveformSchema: z.ZodType<Waveform> = keysSchema(WAVEFORM_KEYS, {
  symbols: z.unknown(),
  cpSamples: z.unknown(),
  pattern: patternSchema,
}).transform((fields, context) => {
  const waveform = { ...fields, cpSamples: 0 }
  const prefix: unknown = fields.cpSamples
  waveform.cpSamples = isDuration(prefix)
    ? Math.round(nested(duration, prefix, context, ['cpSamples']) * sampleRateHz(waveform))
    : nested(sampleCount, prefix, context, ['cpSamples'])
  const length: unknown = isDuration(fields.symbols)
    ? symbolsIn(waveform, nested(duration, fields.symbols, context, ['symbols']))
    : fields.symbols
  waveform.symbols = nested(symbolCount, length, context, ['symbols'])
  if (context.issues.length > 0) return z.NEVER
  const { subcarriers, symbols } = waveform

  if (subcarriers * symbols > LIMITS.cells) {
    const size = `${subcarriers} subcarriers × ${symbols} symbols are ${subcarriers * symbols} cells`
    report(context, `${size}, and the limit is ${LIMITS.cells}`, ['symbols'])
  }
  if (waveform.cpSamples > subcarriers) {
    const cause = `a prefix of ${waveform.cpSamples} samples is longer than the symbol's ${subcarriers}`
    report(context, cause, ['cpSamples'])
  } else if (waveform.cpSamples + waveform.longCpExtraSamples > subcarriers) {
    report(context, `makes the long prefix longer than the symbol's ${subcarriers} samples`, [
      'longCpExtraSamples',
    ])
  }
  if (usedSubcarriers(waveform) < MIN_USED_SUBCARRIERS) {
    const cause = `leaves fewer than ${MIN_USED_SUBCARRIERS} of the ${subcarriers} subcarriers in use`
    report(context, cause, ['edgeSubcarriers'])
  } else if (waveform.pattern) checkLayout(waveform, waveform.pattern, context)
  return waveform
})
