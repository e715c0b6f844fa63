import type {
  Detection,
  DisplayMap,
  FrameResult,
  MapPreviews,
  MethodResult,
} from '../../../core/results/frame-result'
import type { Scenario, Target } from '../../../core/scenario/scenario'
import { coverage } from '../../../core/waveform/coverage'
import { waveformFor, type Waveform } from '../../../core/waveform/waveform'
import type { Interval } from '../chart'
import { resultColours } from '../method-colours'
import { fullView, length, type MapPoint, type MapView } from './geometry'

/** One method's map with all that is drawn on it. */
export interface MapPanel {
  label: string
  /** Shown at the right of the label. */
  note?: string
  /** Which of the theme's series colours stands for this method. */
  colourIndex?: number
  map: DisplayMap
  detections: Detection[]
  /** Empty when the truth is not known. */
  targets: Target[]
  /** Whether a detection that no target pairs with is a false alarm. */
  isScored: boolean
  protectedRangeM?: number
  /** The waveform's unambiguous range. A map that goes further is shown only as far as it holds something. */
  maxRangeM?: number
}

/** A close view has at least this many cells each way, this margin, and less than this share of an axis. */
const CLOSE_CELLS = 56
const CLOSE_MARGIN = 1.25
const CLOSE_SHARE = 0.4
const EDGE_SHARE = 0.06
const SPARE = { cells: { rangeM: 28, velocityMps: 12 }, share: 0.15, pastMap: 0.02 }

/** The maps up to the unambiguous range, and further where a method has found something past it. */
export function wholeView(panels: MapPanel[]): MapView {
  const view = fullView(panels.map(({ map }) => map))
  const [nearM] = view.rangeM
  const farM = Math.max(
    ...panels.map(({ map, maxRangeM = Infinity }) => {
      const [first, last] = fullView([map]).rangeM
      return Math.min(last, first + maxRangeM + map.rangeM.step)
    }),
  )
  const detectedM = panels
    .flatMap(({ detections, isScored }) =>
      detections.filter(({ target }) => !isScored || target !== undefined),
    )
    .reduce((far, { rangeM }) => Math.max(far, rangeM), 0)
  // In steps, so that the view holds still while such a target is moved a little.
  const stepM = (farM - nearM) / 4
  const steps = detectedM > farM + stepM / 20 ? Math.ceil((detectedM - farM) / stepM + 0.2) : 0
  return { ...view, rangeM: [nearM, farM + steps * stepM] }
}

/** What a map is looked at for: the targets, or its detections where they are not known. */
export function subjectsOf({ targets, detections }: MapPanel): MapPoint[] {
  return targets.length > 0 ? targets : detections
}

/**
 * The view to open on. Where all that there is to see huddles in a corner of a large map, it is that part, with range
 * zero, zero velocity and the prefix limit; otherwise it is undefined, for the whole.
 */
export function closeView(panels: MapPanel[]): MapView | undefined {
  const points = panels.flatMap(subjectsOf)
  if (points.length === 0) return undefined
  const whole = wholeView(panels)
  const reach = (axis: keyof MapPoint, least: number): number =>
    Math.max(
      CLOSE_MARGIN * points.reduce((far, point) => Math.max(far, Math.abs(point[axis])), least),
      (CLOSE_CELLS * panels[0].map[axis].step) / (axis === 'rangeM' ? 1 : 2),
    )
  const narrowed = (axis: keyof MapPoint, to: number): Interval => {
    // A path at range zero gets room for its mark.
    const near = Math.min(whole.rangeM[0], ...points.map(({ rangeM }) => rangeM - EDGE_SHARE * to))
    const part: Interval = [
      axis === 'rangeM' ? near : Math.max(whole[axis][0], -to),
      Math.min(whole[axis][1], to),
    ]
    return length(part) > 0 && length(part) < CLOSE_SHARE * length(whole[axis]) ? part : whole[axis]
  }
  const protectedM = Math.min(...panels.map(({ protectedRangeM = 0 }) => protectedRangeM))
  const rangeM = narrowed('rangeM', reach('rangeM', protectedM))
  const velocityMps = narrowed('velocityMps', reach('velocityMps', 0))
  return rangeM === whole.rangeM && velocityMps === whole.velocityMps ? undefined : { rangeM, velocityMps }
}

/** All that one map has found and zero velocity, with some cells or a share of the view to spare on each side. */
export function fittedView(panel: MapPanel): MapView {
  const whole = wholeView([panel])
  const points = [...panel.targets, ...panel.detections]
  if (points.length === 0) return whole
  const fitted = (axis: keyof MapPoint, ...more: number[]): Interval => {
    const values = [...points.map((point) => point[axis]), ...more]
    const [low, high] = [Math.min(...values), Math.max(...values)]
    const spare = Math.max(SPARE.cells[axis] * panel.map[axis].step, SPARE.share * (high - low))
    const edge = SPARE.pastMap * (high - low + spare)
    return [
      Math.max(low - spare, Math.min(whole[axis][0], low - edge)),
      Math.min(high + spare, Math.max(whole[axis][1], high + edge)),
    ]
  }
  return { rangeM: fitted('rangeM'), velocityMps: fitted('velocityMps', 0) }
}

/** Where cuts go unless the user moves them: the first target, or else the last map's strongest detection. */
export function firstPoint(panels: MapPanel[]): MapPoint {
  const panel = panels.at(-1)
  const { rangeM = 0, velocityMps = 0 } = panel?.targets[0] ?? panel?.detections[0] ?? {}
  return { rangeM, velocityMps }
}

/** The waveform that a method's frame was simulated with. */
export function methodWaveform(scenario: Scenario, label: string): Waveform {
  const entry = scenario.methods.find((method) => method.label === label)
  return waveformFor(entry ?? {}, scenario.waveform)
}

export function missedTargets(targets: Target[], detections: Detection[]): Target[] {
  const found = new Set(detections.map(({ target }) => target))
  return targets.filter((_, index) => !found.has(index))
}

/** The last iteration that any method reached, where 0 is the received frame. */
export function lastIteration(frame: FrameResult): number {
  return Math.max(0, ...Object.values(frame.methods).map(({ history }) => history.length - 1))
}

/** A method's state after some iterations. One that had finished by then, or has no such state, shows its result. */
export function stateAt(
  result: MethodResult,
  iteration = Infinity,
): Pick<MethodResult, 'map' | 'detections'> {
  const step = result.history[iteration]
  return step?.map && step.detections.length > 0 ? step : result
}

/** The panels of a frame with other maps and detections. */
export function previewPanels(scenario: Scenario, frame: FrameResult, previews: MapPreviews): MapPanel[] {
  const methods = Object.entries(frame.methods).map(([label, result]) => [
    label,
    { ...result, ...previews[label] },
  ])
  return mapPanels(scenario, { ...frame, methods: Object.fromEntries(methods) as FrameResult['methods'] })
}

/** A panel for each method that has a map: its result, or its state after `iteration` iterations. */
export function mapPanels(scenario: Scenario, frame: FrameResult, iteration?: number): MapPanel[] {
  const colours = resultColours(frame)
  return Object.entries(frame.methods).flatMap(([label, result], position) => {
    const colourIndex = colours[position]
    const state = stateAt(result, iteration)
    const { map, detections } = state
    if (!map) return []
    const isScored = result.missed !== undefined
    const targets = isScored ? scenario.targets : []
    const found = targets.length - missedTargets(targets, detections).length
    const score = targets.length > 0 ? `${found} of ${targets.length} found` : `${detections.length} detected`
    const note = state === result ? score : `iteration ${iteration}`
    const { maxRangeM, ...limits } = coverage(methodWaveform(scenario, label))
    // Packets, which bring their own limits, have no prefix to pass.
    const protectedRangeM = frame.coverage ? undefined : limits.protectedRangeM
    return { label, note, colourIndex, map, detections, targets, isScored, protectedRangeM, maxRangeM }
  })
}
