import { WIFI_SPACING_HZ } from '../../core/capture/cards/wifi'
import { headValues, type NumericArray } from '../../formats/arrays/array'
import { typeText } from '../../formats/arrays/elements'
import { withRecording } from '../../formats/recording'
import type { ArraySummary } from '../../shared/capture/preview'
import { parse } from '../../shared/schema/check'
import { text } from '../../shared/schema/fields'
import type { JobHandler } from '../job'

const HEAD_VALUES = 8

export function summaryOf({
  name,
  shape,
  type,
  complex,
  hasChannels,
  sampleRateHz,
  carrierHz,
  card,
}: NumericArray): ArraySummary {
  return {
    name,
    shape,
    type: typeText(type, complex),
    channels: hasChannels ? shape[shape.length - 1] : undefined,
    sampleRateHz,
    carrierHz,
    card: card && {
      sender: card.sender,
      bandwidthHz: card.subcarriers * WIFI_SPACING_HZ,
      seconds: card.seconds.at(-1)! - card.seconds[0],
    },
  }
}

export const handler: JobHandler<'inspectFile'> = ({ reads, type, verify }) =>
  withRecording(
    reads.file,
    { type: parse(text().optional(), type, 'type'), verify },
    ({ format, arrays, diagnostics }) => ({
      format,
      arrays: arrays.map((array) => ({
        ...summaryOf(array),
        gaps: array.gaps?.length ? array.gaps : undefined,
        head: headValues(array, HEAD_VALUES),
      })),
      diagnostics,
    }),
  )
