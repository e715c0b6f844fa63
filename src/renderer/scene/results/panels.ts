import { groundsOf } from '../../../shared/tables/ground'
import { measuringLabels } from '../../../shared/tables/limits'
import PicturePanel from '../../capture/PicturePanel.vue'
import { useTimeline } from '../../capture/timeline'
import TimelinePanel from '../../capture/TimelinePanel.vue'
import type { TabbedPanel } from '../../components/panel-group'
import { TRACK_PANELS } from '../../tracks/panels'
import { useInspection } from '../inspection'
import { useScene } from '../store'
import ConvergencePanel from './ConvergencePanel.vue'
import DetectionsPanel from './DetectionsPanel.vue'
import GroundPanel from './GroundPanel.vue'
import LimitsPanel from './LimitsPanel.vue'
import LinkBudgetPanel from './LinkBudgetPanel.vue'
import RangeCutPanel from './RangeCutPanel.vue'
import ScorecardPanel from './ScorecardPanel.vue'
import SpectrogramPanel from './SpectrogramPanel.vue'
import VelocityCutPanel from './VelocityCutPanel.vue'

function hasLimits(): boolean {
  const { frame } = useScene()
  return frame !== undefined && measuringLabels(frame).length > 0
}

function hasGround(): boolean {
  const { frame } = useScene()
  return frame !== undefined && groundsOf(frame).length > 0
}

/** The four places under the maps, and the panels of each. In a low window the two charts share one place. */
export const RESULT_PANELS: Record<'leftChart' | 'rightChart' | 'scores' | 'detections', TabbedPanel[]> = {
  leftChart: [
    { name: 'Range cut', component: RangeCutPanel },
    { name: 'Link budget', component: LinkBudgetPanel, exists: () => !useScene().isCapture },
    { name: 'Limits', component: LimitsPanel, exists: hasLimits },
    { name: 'Ground', component: GroundPanel, exists: hasGround },
    {
      name: 'Over time',
      component: PicturePanel,
      exists: () => useTimeline().hasPictures.value,
      opens: true,
    },
  ],
  rightChart: [
    { name: 'Velocity cut', component: VelocityCutPanel },
    {
      name: 'Spectrogram',
      component: SpectrogramPanel,
      exists: () => useInspection().rotors !== undefined,
      opens: true,
    },
    { name: 'Convergence', component: ConvergencePanel, exists: () => useInspection().iterations > 0 },
    TRACK_PANELS.chart,
    { name: 'Timeline', component: TimelinePanel, exists: () => useTimeline().exists.value, opens: true },
  ],
  scores: [{ name: 'Scorecard', component: ScorecardPanel }, TRACK_PANELS.scores],
  detections: [{ name: 'Detections', component: DetectionsPanel }, TRACK_PANELS.list],
}
