import { rangeDopplerMap } from '../detection/range-doppler'
import { withScratch } from '../kernels/heap'
import type { FrameOptions, MapPreviews } from '../results/frame-result'
import type { Scenario } from '../scenario/scenario'
import { detectionsOf } from '../scoring/detections'
import { displayMap, type MapStyle } from '../scoring/display-map'
import { withSite } from '../scoring/site'
import { trialFrames } from '../simulation/trial-frames'
import { stagesOf } from './progress'
import { runMethod } from './run-method'

/** The maps and detections that a draft of `runScenario` would give, with none of its scores. */
export function previewScenario(
  scenario: Scenario,
  size: MapStyle['size'],
  onProgress?: FrameOptions['onProgress'],
): MapPreviews {
  return withScratch(() => {
    const { methods, detector, echoModel, targets } = scenario
    const nextStage = stagesOf(methods.length + 1, scenario, onProgress)
    const frameOf = trialFrames(scenario, 0, nextStage('Simulating'))
    const previews = methods.map((entry) =>
      withScratch(() => {
        const { frame, truth } = frameOf(entry)
        const { estimate } = runMethod(
          frame,
          entry,
          { detector, echoModel, isDraft: true },
          nextStage(entry.label),
        )
        const style = { waveform: frame.waveform, size, zeroRangeM: 0, reference: 1 }
        const found = detectionsOf(frame, estimate, targets, 0, false)
        return [
          entry.label,
          {
            detections: withSite(found, frame.waveform, truth.impairments),
            map: displayMap(rangeDopplerMap(estimate.matched, detector), style),
          },
        ] as const
      }),
    )
    return Object.fromEntries(previews)
  })
}
