import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { spectrogramChart } from '../charts/spectrogram'
import { rotorObjects } from '../tables/objects'
import { type Block, type Chapter, textBlock } from './chapter'

const ABOUT =
  "A spectrogram is the echo of an object's blades, without its own. A blade flashes as it turns broadside, and the dashed lines mark the speed of the tips."

/** The section of a frame in which some object has rotors. */
export function rotorSection({ targets }: Scenario, frame: FrameResult | undefined): Chapter['sections'] {
  const objects = frame ? rotorObjects(frame, targets) : []
  if (objects.length === 0) return {}
  return {
    rotors: () => [
      textBlock(ABOUT),
      ...objects.map((object, index): Block => ({
        kind: 'chart',
        name: `spectrogram-${index + 1}`,
        chart: spectrogramChart(object),
      })),
    ],
  }
}
