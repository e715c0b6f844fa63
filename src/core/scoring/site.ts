/** Tells the simulated site's own echoes, which are there to be found, from false alarms. */
import { wrap } from '../numeric/scalar'
import type { Detection } from '../results/frame-result'
import { clutterReachM, type Impairments } from '../scenario/impairments'
import { coverage } from '../waveform/coverage'
import type { Waveform } from '../waveform/waveform'

/** What a detection that is no target belongs to, if it stands still within a bin of the leakage or the ground. */
function siteOf(found: Detection, waveform: Waveform, impairments: Impairments): Detection['site'] {
  const { rangeResolutionM: binM, velocityResolutionMps, maxRangeM } = coverage(waveform)
  if (found.target !== undefined || Math.abs(found.velocityMps) >= velocityResolutionMps / 2) return undefined
  const { leakageDb, clutterDb, clutterNearM = 0 } = impairments
  // Range wraps, so what lies just short of zero may be seen at the far end.
  if (leakageDb !== undefined && Math.abs(wrap(found.rangeM, -maxRangeM / 2, maxRangeM)) <= binM)
    return 'leakage'
  const isWithin =
    found.rangeM >= clutterNearM - binM && found.rangeM <= clutterReachM(waveform, impairments) + binM
  return clutterDb !== undefined && isWithin ? 'ground' : undefined
}

export function withSite(detections: Detection[], waveform: Waveform, impairments: Impairments): Detection[] {
  return detections.map((found) => {
    const site = siteOf(found, waveform, impairments)
    return site ? { ...found, site } : found
  })
}
