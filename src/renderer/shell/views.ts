import { BookOpen, ChartLine, FileText, GitCompareArrows, Radar, RadioTower } from 'lucide-vue-next'
import { defineAsyncComponent, type Component } from 'vue'
import type { ViewName } from '../../shared/bridge/ipc'
import SceneView from '../scene/SceneView.vue'

export interface View {
  name: ViewName | 'help'
  title: string
  help: string
  icon: Component
  component: Component
}

/** The rail, from the top. All but the first view load on first use, through `defineAsyncComponent`. */
export const VIEWS: View[] = [
  {
    name: 'scene',
    title: 'Scene',
    help: 'Explore a scene: what does a short prefix cost, and which receiver wins it back?',
    icon: Radar,
    component: SceneView,
  },
  {
    name: 'coverage',
    title: 'Coverage',
    help: 'Plan a site: how far does it see?',
    icon: RadioTower,
    component: defineAsyncComponent(() => import('../coverage/CoverageView.vue')),
  },
  {
    name: 'studies',
    title: 'Studies',
    help: 'Compare receivers over many trials.',
    icon: ChartLine,
    component: defineAsyncComponent(() => import('../studies/StudiesView.vue')),
  },
  {
    name: 'compare',
    title: 'Compare',
    help: 'Set your own runs and studies side by side.',
    icon: GitCompareArrows,
    component: defineAsyncComponent(() => import('../compare/CompareView.vue')),
  },
  {
    name: 'report',
    title: 'Report',
    help: 'Write the project up as a PDF or a web page.',
    icon: FileText,
    component: defineAsyncComponent(() => import('../report/ReportView.vue')),
  },
  {
    name: 'help',
    title: 'Help',
    help: 'The manual.',
    icon: BookOpen,
    component: defineAsyncComponent(() => import('../help/HelpView.vue')),
  },
]
