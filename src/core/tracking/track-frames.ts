import type { Diagnostic } from '../diagnostics/catalogue'
import type { FrameResult } from '../results/frame-result'
import type { Moment, Track, Tracking } from '../results/tracks'
import { cancellerOf } from '../scenario/detector'
import { DEFAULT_TRACKER } from '../scenario/motion'
import type { Scenario } from '../scenario/scenario'
import { coverage } from '../waveform/coverage'
import type { Schedule } from '../waveform/schedule'
import { waveformFor } from '../waveform/waveform'
import { scoreTracks } from './gospa'
import { joinDetections, type Scan } from './tracker'

/** A detection that lies this far over the noise on the map is no false alarm. */
const CERTAIN_DB = 20

/** Whether most frames' strongest detection is certain, and yet belongs to no track. */
function isMostlyLost(scans: Scan[], tracks: Track[], { subcarriers, symbols }: Schedule): boolean {
  const leastDb = CERTAIN_DB - 10 * Math.log10(subcarriers * symbols)
  const taken = new Set(
    tracks.flatMap(({ points }) => points.flatMap((point) => (point.detection === 0 ? point.frame : []))),
  )
  const lost = scans.filter(({ index, detections }) => detections[0]?.snrDb > leastDb && !taken.has(index))
  return lost.length > scans.length / 2
}

/** Each method's tracks through the frames, and their scores if the scenario has targets. The tracker never sees those. */
export function trackFrames(
  scenario: Scenario,
  frames: readonly FrameResult[],
  moments: readonly Moment[],
): Tracking {
  const { waveform, targets, array, site, detector } = scenario
  const settings = { ...DEFAULT_TRACKER, ...scenario.tracker }
  const lost: string[] = []
  const tracks = scenario.methods
    .filter(({ label }) => frames.some(({ methods }) => label in methods))
    .map((entry): [string, Track[]] => {
      const sensor = { ...(frames[0].coverage ?? coverage(waveformFor(entry, waveform))), array, site }
      const stillMps = cancellerOf(detector) ? sensor.velocityResolutionMps / 2 : 0
      const scans = moments.map(({ index, timeS }, position) => ({
        index,
        timeS,
        detections: frames[position].methods[entry.label]?.detections ?? [],
        ground: frames[position].methods[entry.label]?.ground,
        stillMps,
      }))
      const joined = joinDetections(scans, sensor, settings)
      if (isMostlyLost(scans, joined, waveform)) lost.push(entry.label)
      return [entry.label, joined]
    })

  const diagnostics: Diagnostic[] = []
  const isSimulated = Boolean(scenario.time)
  if (frames.length < settings.confirmFrames)
    diagnostics.push({
      code: 'too-few-for-tracks',
      values: { needed: settings.confirmFrames, frames: frames.length, isSimulated },
    })
  else if (lost.length > 0) diagnostics.push({ code: 'tracks-lost', methods: lost, values: { isSimulated } })
  const scores = tracks.map(([label, joined]) => [
    label,
    scoreTracks(joined, targets, moments, settings.cutoffM, scenario),
  ])
  return {
    moments: moments.map(({ index, timeS }) => ({ index, timeS })),
    tracks: Object.fromEntries(tracks),
    ...(targets.length > 0 && { scores: Object.fromEntries(scores) }),
    diagnostics,
  }
}
