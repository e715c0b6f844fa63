import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Waveform } from '../../core/waveform/waveform'
import { isRecord } from '../schema/fields'

/** A file that shows by itself that it holds channel estimates. */
export interface FoundEstimates {
  path: string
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
  { card }: FoundEstimates,
  overriding: object = {},
): { json: unknown; diagnostics: Diagnostic[] } {
  if (!isRecord(json)) return { json, diagnostics: [] }
  const { waveform = {}, detector = {} } = json
  if (!isRecord(waveform) || !isRecord(detector)) return { json, diagnostics: [] }
  const keys = { ...card, ...waveform, ...overriding }
  const assumed: Diagnostic = { code: 'carrier-assumed', values: { carrierHz: ASSUMED_CARRIER_HZ } }
  return {
    json: {
      ...json,
      waveform: { carrierHz: ASSUMED_CARRIER_HZ, ...keys },
      detector: { ...CARD_DETECTOR, ...detector },
    },
    diagnostics: 'carrierHz' in keys ? [] : [assumed],
  }
}

/** A card's log needs no word on why it is taken so. */
export function estimateNotes({ path, card }: FoundEstimates): Diagnostic[] {
  return card ? [] : [{ code: 'taken-as-estimates', file: path }]
}
