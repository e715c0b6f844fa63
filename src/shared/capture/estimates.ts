import type { Waveform } from '../../core/waveform/waveform'
import { isRecord } from '../schema/fields'
import { prefixed } from '../text/numbers'

/** A file that shows by itself that it holds channel estimates. */
export interface FoundEstimates {
  path: string
  decisions: string[]
  /** What a card's log gives of the waveform. */
  card?: Partial<Waveform>
}

/** Channel 64, the usual one of the Intel 5300's tool, whose logs name none. */
const ASSUMED_CARRIER_HZ = 5.32e9
/** A frame has some thousands of cells, so the usual rate would put a false mover in every other one. */
const CARD_DETECTOR = { pfa: 1e-8 }

/** A scenario as it was written, with what a card's log gives for the keys that it leaves out. */
export function withCard(
  json: unknown,
  { path, card }: FoundEstimates,
  where = 'as waveform.carrierHz',
  overriding: object = {},
): { json: unknown; warnings: string[] } {
  if (!isRecord(json)) return { json, warnings: [] }
  const { waveform = {}, detector = {} } = json
  if (!isRecord(waveform) || !isRecord(detector)) return { json, warnings: [] }
  const keys = { ...card, ...waveform, ...overriding }
  const assumed = `${path}: the log gives no carrier, so velocities are for ${prefixed(ASSUMED_CARRIER_HZ, 'Hz')}. Give the true one ${where}.`
  return {
    json: {
      ...json,
      waveform: { carrierHz: ASSUMED_CARRIER_HZ, ...keys },
      detector: { ...CARD_DETECTOR, ...detector },
    },
    warnings: 'carrierHz' in keys ? [] : [assumed],
  }
}
