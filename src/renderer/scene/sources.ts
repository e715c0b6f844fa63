import { simulateRun } from '../../shared/jobs/scenario-runner'
import { isStale, type Run } from '../../shared/project/run'
import type { ItemOf } from '../stores/project'
import { useReceivers } from '../stores/receivers'
import type { TaskOptions } from '../stores/tasks'
import { runCapture } from './capture-run'

/** Maps up to this size arrive whole, so zooming shows their real cells. */
export const MAP_SIZE = { rangeCells: 4096, velocityCells: 256 }

/** How the Scene view gets the results of one kind of item. */
export interface Source<Item> {
  /** A draft may leave out CFAR thresholds and what belongs to intermediate iterations. */
  compute(item: Item, options: TaskOptions, isDraft: boolean, shownFrame?: number): Promise<Run>
  isStale(item: Item, run: Run): boolean
}

export type Runnable = 'scenarios' | 'captures'

export const SOURCES: { [Name in Runnable]?: Source<ItemOf<Name>> } = {
  scenarios: {
    compute: ({ id, scenario }, options, draft) =>
      simulateRun(useReceivers().jobsOf(id, scenario), scenario, { ...MAP_SIZE, draft }, options),
    isStale: ({ scenario }, run) => isStale(run, scenario),
  },
  captures: {
    compute: (item, options, _draft, shown = 0) => runCapture(item, { maps: MAP_SIZE, shown }, options),
    isStale: ({ scenario, settings }, run) => isStale(run, scenario, settings),
  },
}

export function sourceOf<Name extends Runnable>(collection: Name): Source<ItemOf<Name>> | undefined {
  return SOURCES[collection]
}

export function hasStaleRun<Name extends Runnable>(collection: Name, item: ItemOf<Name>): boolean {
  return item.run !== undefined && (sourceOf(collection)?.isStale(item, item.run) ?? false)
}
