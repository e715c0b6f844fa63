import type { FrameResult } from '../../core/results/frame-result'
import { picturedMethods, PICTURES, timePicture, type PictureAxis } from '../charts/time-picture'
import type { FramePlace } from '../project/capture-item'
import type { Block } from './chapter'

/** The time-Doppler and range-time pictures of a capture's last method, which the window shows first too. */
export function pictureBlocks(places: readonly FramePlace[], results: readonly FrameResult[]): Block[] {
  const label = picturedMethods(results).at(-1)
  if (label === undefined) return []
  return (Object.keys(PICTURES) as PictureAxis[]).map((along) => {
    const chart = timePicture(places, results, label, along)
    return { kind: 'chart', name: PICTURES[along].title.toLowerCase(), chart }
  })
}
