/** The Scene view's panels for arrays and for time. A project that has neither never loads them. */
import { defineAsyncComponent } from 'vue'
import type { TabbedPanel } from '../components/panel-group'
import { measures } from '../../core/geometry/aperture'
import { useScene } from '../scene/store'
import { hasTracks } from './tracking'

export const PlaybackBar = defineAsyncComponent(() => import('./PlaybackBar.vue'))

export const PLAN_PANEL: TabbedPanel = {
  name: 'Plan view',
  component: defineAsyncComponent(() => import('./PlanPanel.vue')),
  exists: () => {
    const { run } = useScene()
    return run !== undefined && measures(run.scenario, 'azimuthDeg')
  },
  opens: true,
}

const whenTracked = { exists: hasTracks, opens: true }

export const TRACK_PANELS: Record<'chart' | 'scores' | 'list', TabbedPanel> = {
  chart: {
    name: 'Tracks',
    component: defineAsyncComponent(() => import('./TrackChartPanel.vue')),
    ...whenTracked,
  },
  scores: {
    name: 'Track scores',
    component: defineAsyncComponent(() => import('./TrackScoresPanel.vue')),
    ...whenTracked,
  },
  list: {
    name: 'Track list',
    component: defineAsyncComponent(() => import('./TrackListPanel.vue')),
    exists: hasTracks,
  },
}
