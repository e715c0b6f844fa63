import { type OpenCapture, selectedFrames } from '../../core/capture/open'
import type { ReadFrame } from '../../core/capture/read/capture'
import { checkMemory } from '../../core/simulation/memory'
import { shardSpan, WHOLE } from '../../core/study/spans'
import { withCapture } from '../../formats/capture/open-capture'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { messageOf } from '../../shared/diagnostics/words'
import type { AnalysedFrame } from '../../shared/jobs/recording'
import { parse } from '../../shared/schema/check'
import { parseScenario } from '../../shared/schema/scenario'
import type { JobHandler } from '../job'
import { analyseFrame, modelShownBy } from './analyse'

function firstSoundFrame(opened: OpenCapture): ReadFrame | undefined {
  for (const frame of selectedFrames(opened)) if (!frame.damage) return frame
  return undefined
}

export const handler: JobHandler<'analysePart'> = (request, context) => {
  const { reads, shard = WHOLE, team } = request
  const stated = parseScenario(request.scenario)
  const settings = parse(captureSettingsSchema, request.settings)
  const onSearch = (share: number): void => context.progress(share, 'Searching for the frame')
  return withCapture(
    reads,
    stated.waveform,
    settings,
    (opened) => {
      const { waveform, frameCount } = opened.capture
      const scenario = { ...stated, waveform }
      const [first, end] = shardSpan(opened.capture.selection().count, shard)
      context.progress(0, 'Reading frames', end - first)
      let done = 0
      const take = (position: number): boolean => {
        if (position < first || position >= end) return false
        done = position - first
        return !team || Atomics.compareExchange(team.owners, position, 0, team.worker) === 0
      }
      const onProgress = (share: number, label: string): void =>
        context.progress((done + share) / (end - first), label)

      const lead = opened.capture.selection().count > 1 ? firstSoundFrame(opened) : undefined
      const settledModel = lead && modelShownBy(lead, scenario, settings, (label) => onProgress(0, label))
      const frames: AnalysedFrame[] = []
      for (const frame of selectedFrames(opened, take)) {
        const { index, timeS, startSample, lock, diagnostics, damage } = frame
        const place = { index, timeS, startSample, lock }
        if (damage) frames.push({ place, diagnostics, damage: messageOf(damage) })
        else {
          const result = analyseFrame(frame, scenario, settings, {
            profiles: false,
            settledModel,
            onProgress,
          })
          frames.push({ place, diagnostics, result })
        }
      }
      return { waveform, frameCount, diagnostics: opened.diagnostics, frames }
    },
    onSearch,
    stated.array,
    ({ layout, layouts }) => {
      const antennas = Math.min(layouts.length, stated.array.antennas)
      checkMemory({ ...stated, array: { ...stated.array, antennas } }, layout.kind)
    },
  )
}
