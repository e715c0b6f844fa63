/**
 * V8 optimises code only once it has run for a while, so a first drag would be half as fast again as later ones. While
 * nothing else is going on, worker and page therefore go through a few drafts whose results nobody sees.
 */
import { ownLabels } from '../../core/methods/own'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import type { ChartContext } from '../../shared/charts/chart'
import { mapsChart } from '../../shared/charts/map/maps'
import { mapPanels, previewPanels } from '../../shared/charts/map/panel'
import { LIGHT_THEME } from '../../shared/charts/theme'
import type { Run } from '../../shared/project/run'
import { parseScenario } from '../../shared/schema/scenario'
import { runJob } from '../bridge'
import { MAP_SIZE } from './sources'

const DRAFTS = 50
const STEPS_A_BEAT = 8
/** Methods that take longer than this together, even from cold, cannot follow a drag anyway. */
const QUICK_MS = 400
/** The first target comes this much of the way closer over the drafts, so that they take different paths. */
const TRAVEL = 0.5
const UNSEEN: ChartContext = {
  width: 880,
  height: 340,
  theme: LIGHT_THEME,
  pixelRatio: 1,
  standalone: false,
  stretchesImages: true,
  image: () => '',
}

export interface WarmUp {
  /** Goes on from where it stopped, if this run was a quick one. */
  resume(run: Run): void
  /** Stops, and starts a job as soon as the worker is free. One sent sooner would go to another, cold worker. */
  after: <Value>(start: () => Promise<Value>) => Promise<Value>
}

function moved({ targets: [first, ...others], ...rest }: Scenario, share: number): Scenario {
  return { ...rest, targets: [{ ...first, rangeM: first.rangeM * (1 - TRAVEL * share) }, ...others] }
}

/** A step of a drag, as far as it can go with nothing shown. */
async function rehearse(draft: Scenario, last: FrameResult, isBeat: boolean): Promise<void> {
  const scenario = parseScenario(draft)
  const panels = isBeat
    ? mapPanels(scenario, await runJob('runScenario', { scenario, maps: { ...MAP_SIZE, draft: true } }))
    : previewPanels(scenario, last, await runJob('previewScenario', { scenario, maps: MAP_SIZE }))
  mapsChart(panels).option(UNSEEN)
}

export function createWarmUp(isIdle: () => boolean): WarmUp {
  let done = 0
  let quick: Run | undefined
  let draft: Promise<unknown> | undefined

  function next(): void {
    if (draft || !quick || done >= DRAFTS || !isIdle()) return
    draft = rehearse(moved(quick.scenario, done / DRAFTS), quick.frames[0], done++ % STEPS_A_BEAT === 0)
      .catch(() => (done = DRAFTS))
      .then(() => {
        draft = undefined
        next()
      })
  }

  return {
    resume(run) {
      const elapsedMs = Object.values(run.frames[0].methods).reduce(
        (sum, result) => sum + result.elapsedMs,
        0,
      )
      const isDraggable = !run.captureSettings && run.frames.length === 1 && run.scenario.targets.length > 0
      quick = isDraggable && ownLabels(run.scenario).length === 0 && elapsedMs < QUICK_MS ? run : undefined
      if (done < DRAFTS) requestIdleCallback(next)
    },
    after(start) {
      quick = undefined
      return draft ? draft.then(start) : start()
    },
  }
}
