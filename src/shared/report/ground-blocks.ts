import type { FrameResult } from '../../core/results/frame-result'
import { groundChart } from '../charts/ground'
import { groundSentence, shownGround } from '../tables/ground'
import { type Chapter, textBlock } from './chapter'

/** The section of a frame in which some method fitted the ground. */
export function groundSection(frame: FrameResult | undefined): Chapter['sections'] {
  const shown = frame && shownGround(frame)
  if (!shown) return {}
  return {
    ground: () => [
      textBlock(groundSentence(shown)),
      { kind: 'chart', name: 'ground', chart: groundChart(shown) },
    ],
  }
}
