/** What follows a run's finding in a summary: the map, the objects, and the few charts that say the most. */
import type { Scenario } from '../../core/scenario/scenario'
import { coverage } from '../../core/waveform/coverage'
import { timePicture, picturedMethods } from '../charts/time-picture'
import type { FramePlace } from '../project/capture-item'
import type { Run } from '../project/run'
import { bestLabel, foundObjects } from '../tables/found-objects'
import { scorecardTable, snrNote } from '../tables/frame'
import { limitRows, measuringLabels } from '../tables/limits'
import { trackListTable } from '../tables/tracks'
import { type Block, tableBlocks } from './chapter'
import { groundSection } from './ground-blocks'
import { limitBlocks } from './limit-blocks'
import { mapBlocks } from './map-blocks'
import { rotorSection } from './rotor-blocks'
import { trackFigureBlocks } from './track-blocks'

const MAX_ROWS = 8
/** With the map, the limits and the tables, this many fill two pages. */
const MAX_CHARTS = 2
const PICTURE_HEIGHT = 180

const firstChart = (blocks: Block[] = []): Block[] =>
  blocks.filter(({ kind }) => kind === 'chart').slice(0, 1)

/** `scenario` has the targets where they are in the frame at `position`. `places` are those of a capture's frames. */
export function runSummary(
  scenario: Scenario,
  run: Run,
  position: number,
  places: readonly FramePlace[],
): Block[] {
  const frame = run.frames[position]
  const label = bestLabel(run.frames[0])
  if (label === undefined) return []
  const isCapture = run.captureSettings !== undefined
  const { table } = foundObjects(
    frame,
    label,
    frame.coverage ?? coverage(scenario.waveform),
    scenario.targets,
  )
  const note = [table.note, snrNote(frame, [label])].filter(Boolean).join(' ') || undefined
  const objects = { ...table, title: `Objects, by ${label}`, note }
  const isPictured = places.length > 0 && picturedMethods(run.frames).includes(label)
  const pictures: Block[] = isPictured
    ? [
        {
          kind: 'chart',
          name: 'time-doppler',
          height: PICTURE_HEIGHT,
          chart: timePicture(places, run.frames, label, 'velocityMps'),
        },
      ]
    : []
  const limits = firstChart(limitBlocks(frame))
  // Bars with no measured figures beside them need only half of the width.
  const isHalf =
    limits.length > 0 &&
    measuringLabels(frame).every((each) => limitRows(frame, each).every(({ measured }) => !measured))
  const charts = [
    ...pictures,
    ...trackFigureBlocks(run, label),
    ...firstChart(rotorSection(scenario, frame).rotors?.()),
    ...firstChart(groundSection(frame).ground?.()),
  ]
  return [
    ...mapBlocks(scenario, frame, isCapture, isCapture ? label : undefined).slice(0, 1),
    ...[...tableBlocks('objects', objects, MAX_ROWS), ...limits].map((block) => ({ ...block, isHalf })),
    ...(isCapture ? [] : tableBlocks('scorecard', scorecardTable(frame, scenario.targets.length))),
    ...charts.slice(0, MAX_CHARTS),
    ...(run.tracking ? tableBlocks('tracks', trackListTable(run.tracking, label), MAX_ROWS) : []),
  ]
}
