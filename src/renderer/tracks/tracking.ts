import { computed, type ComputedRef } from 'vue'
import type { Tracking } from '../../core/results/tracks'
import { useScene } from '../scene/store'

const NO_TRACKS: Tracking = { moments: [], tracks: {}, diagnostics: [] }

/** Whether the selected item has tracks, or will have once a drag's drafts give way to a full run. */
export function hasTracks(): boolean {
  const { run, isCapture } = useScene()
  return run?.tracking !== undefined || (!isCapture && run?.scenario.time !== undefined)
}

export function useTracking(): ComputedRef<Tracking> {
  const scene = useScene()
  return computed(() => scene.run?.tracking ?? NO_TRACKS)
}
