/** The section of a report that has the plan view and the tracks. */
import { counted, prefixed } from '../../core/messages/numbers'
import { DEFAULT_TRACKER } from '../../core/scenario/motion'
import { planChart } from '../charts/plan/chart'
import { hasPlan, planOf, wholePlan } from '../charts/plan/contents'
import { isTracked, trackChart, type TrackedRun } from '../charts/tracks'
import type { Run } from '../project/run'
import { trackListTable, trackPointTable, trackScoreTable } from '../tables/tracks'
import { type Block, diagnosticBlocks, tableBlocks, textBlock } from './chapter'

const PLAN_HEIGHT = 350
const MAX_ROWS = 30

function summaryBlocks({ scenario, tracking }: TrackedRun): Block[] {
  const { moments, scores } = tracking
  const seconds = moments[moments.length - 1].timeS - moments[0].timeS
  const scored = ` GOSPA has order 2 and a cut-off of ${prefixed((scenario.tracker ?? DEFAULT_TRACKER).cutoffM, 'm')}, and counts each m/s of error as a metre.`
  return [
    textBlock(
      `Each method's detections are joined over ${counted(moments.length, 'frame')} in ${prefixed(seconds, 's')}.${scores ? scored : ''}`,
    ),
    ...diagnosticBlocks(tracking.diagnostics),
    ...tableBlocks('track-scores', trackScoreTable(tracking)),
    {
      kind: 'table',
      name: 'tracks',
      table: trackListTable(tracking),
      maxRows: MAX_ROWS,
      exported: () => trackPointTable(tracking),
    },
  ]
}

/** A plan shows the last frame, with the tracks that led to it. */
export function trackFigureBlocks(run: Run, label: string): Block[] {
  if (!hasPlan(run.scenario))
    return isTracked(run)
      ? [{ kind: 'chart', name: 'track-ranges', chart: trackChart(run, label, 'rangeM') }]
      : []
  const plan = planOf(run.scenario, run, label, isTracked(run) ? run.frames.length - 1 : 0)
  return [
    {
      kind: 'chart',
      name: 'plan',
      chart: planChart(plan, wholePlan(plan, run.scenario)),
      height: PLAN_HEIGHT,
    },
  ]
}

/** Nothing for a run that has neither an array nor tracks. */
export function trackSection(run: Run | undefined): { tracks?: () => Block[] } {
  if (!run || !(isTracked(run) || hasPlan(run.scenario))) return {}
  return {
    tracks: () => [
      ...(isTracked(run) ? summaryBlocks(run) : []),
      ...Object.keys(run.frames[0].methods).flatMap((label) => trackFigureBlocks(run, label)),
    ],
  }
}
