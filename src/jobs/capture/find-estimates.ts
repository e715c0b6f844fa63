import { WIFI_SPACING_HZ } from '../../core/capture/cards/wifi'
import { LIMITS } from '../../core/waveform/limits'
import type { Waveform } from '../../core/waveform/waveform'
import type { NumericArray } from '../../formats/arrays/array'
import { ROLE_NAMES } from '../../formats/capture/choose-array'
import { squeezed } from '../../formats/capture/complex-view'
import { likelyTimes } from '../../formats/capture/estimate-times'
import { openRole } from '../../formats/capture/open-capture'
import type { Recording } from '../../formats/recording'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import type { JobHandler } from '../job'

const FRAME_PACKETS = 128

function cardKeys({ card, shape, carrierHz }: NumericArray): Partial<Waveform> | undefined {
  return (
    card && {
      ...(carrierHz && { carrierHz }),
      spacingHz: WIFI_SPACING_HZ,
      subcarriers: card.subcarriers,
      symbols: Math.min(FRAME_PACKETS, shape[0]),
      cpSamples: card.subcarriers / 4,
      centred: true,
    }
  )
}

/** Whether the file has a time for each of an array's rows, and nothing that was sent. */
function hasTimedPackets(recording: Recording): boolean {
  const complexes = recording.arrays.filter(({ complex }) => complex)
  if (complexes.length !== 1 || recording.arrays.some(({ name }) => ROLE_NAMES.tx.test(name))) return false
  const { shape } = squeezed(complexes[0])
  const isPacketAxis = (axis: number): boolean =>
    shape.every((size, other) => other === axis || size <= LIMITS.subcarriers) &&
    likelyTimes(recording, shape[axis]) !== undefined
  return shape.length > 1 && [...shape.keys()].some(isPacketAxis)
}

export const handler: JobHandler<'findEstimates'> = async ({ reads: { rx: path }, ...request }) => {
  const settings = parse(captureSettingsSchema, request.settings)
  const recording = await openRole('rx', path, settings)
  try {
    const { arrays } = recording
    const array = arrays.find(({ name }) => name === settings.rx.variable) ?? arrays.at(0)
    if (array?.card) return { path, card: cardKeys(array) }
    return hasTimedPackets(recording) ? { path } : null
  } finally {
    recording.close()
  }
}
