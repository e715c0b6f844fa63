import { BookOpen, ChartLine, FileText, GitCompareArrows, Radar, RadioTower } from 'lucide-vue-next'
import { defineAsyncComponent, type Component } from 'vue'
import type { ViewName } from '../../shared/bridge/ipc'
import SceneView from '../scene/SceneView.vue'

export interface View {
  name: ViewName | 'help'
  title: string
  icon: Component
  component: Component
}

/** The rail, from the top. All but the first view load on first use, through `defineAsyncComponent`. */
export const VIEWS: View[] = [
  { name: 'scene', title: 'Scene', icon: Radar, component: SceneView },
  {
    name: 'studies',
    title: 'Studies',
    icon: ChartLine,
    component: defineAsyncComponent(() => import('../studies/StudiesView.vue')),
  },
  {
    name: 'compare',
    title: 'Compare',
    icon: GitCompareArrows,
    component: defineAsyncComponent(() => import('../compare/CompareView.vue')),
  },
  {
    name: 'report',
    title: 'Report',
    icon: FileText,
    component: defineAsyncComponent(() => import('../report/ReportView.vue')),
  },
  {
    name: 'coverage',
    title: 'Coverage',
    icon: RadioTower,
    component: defineAsyncComponent(() => import('../coverage/CoverageView.vue')),
  },
  {
    name: 'help',
    title: 'Help',
    icon: BookOpen,
    component: defineAsyncComponent(() => import('../help/HelpView.vue')),
  },
]
