/** The chapter of a scenario, a capture or a pinned run. */
import { counted } from '../../core/messages/numbers'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { theoryCaveats } from '../../core/theory/caveats'
import { predict } from '../../core/theory/predict'
import { rangeBudget } from '../../core/theory/range-budget'
import { coverage } from '../../core/waveform/coverage'
import { captureSettingsSchema } from '../capture/settings'
import { timelineChart } from '../charts/capture'
import { convergenceChart, recordedMetrics } from '../charts/convergence'
import { cutChart, type CutSettings } from '../charts/cuts'
import { linkBudgetChart } from '../charts/link-budget'
import { levelName } from '../charts/map/maps'
import { firstPoint, lastIteration, mapPanels } from '../charts/map/panel'
import { gathered, withLock } from '../diagnostics/gather'
import type { CaptureItem, FramePlace } from '../project/capture-item'
import type { PinnedRun } from '../project/pinned-run'
import { isStale, type Run } from '../project/run'
import type { ScenarioItem } from '../project/scenario-item'
import { shownScenario } from '../project/shown-scenario'
import { bestLabel, withMovers } from '../tables/found-objects'
import { scorecardTable } from '../tables/frame'
import { measuringLabels } from '../tables/limits'
import { runParameters } from '../tables/parameters'
import { quickBounds } from '../tables/quick-bounds'
import { withoutEmptyColumns } from '../tables/table'
import { floorTable, targetTheoryTable } from '../tables/theory'
import { timelineTable } from '../tables/timeline'
import { fileName } from '../text/file-names'
import { budgetSentence } from '../text/link-budget'
import {
  type Block,
  changeBlocks,
  type Chapter,
  chartBlocks,
  diagnosticBlocks,
  lineBlocks,
  tableBlocks,
  textBlock,
  timeText,
} from './chapter'
import { analyzeCommand, withReceivers } from './commands'
import { groundSection } from './ground-blocks'
import { limitBlocks } from './limit-blocks'
import { mapBlocks } from './map-blocks'
import { pictureBlocks } from './pictures'
import { rotorSection } from './rotor-blocks'
import { budgetText, moverFinding, runFinding, trackFinding, waveformText } from './run-finding'
import { runSummary } from './run-summary'
import { allDetectionsTable, coverageTable, errorTable, receivedFrameTable, targetTable } from './tables'
import { trackSection } from './track-blocks'

/** The parameters that a chapter describes, and their results if there are any. */
interface Subject {
  scenario: Scenario
  captureSettings?: Record<string, unknown>
  run?: Run
  capture?: CaptureItem
}

/** Detections listed for each method, beyond one for each target. */
const MAX_EXTRA_DETECTIONS = 12
const MAX_ROWS = 24
/** A peak less than this far over the floor is mostly floor. */
const BURIED_DB = 6

function cutBlocks({ scenario, captureSettings }: Subject, frame: FrameResult): Block[] {
  const panels = mapPanels(scenario, frame)
  const settings: CutSettings = {
    levelName: levelName(captureSettings !== undefined),
    theoryOf: captureSettings ? undefined : scenario,
  }
  const cuts = Object.entries({ 'range-cut': 'rangeM', 'velocity-cut': 'velocityMps' } as const)
    .filter(([, along]) => panels.some(({ map }) => map[along].count > 1))
    .map(([name, along]): Block => ({
      kind: 'chart',
      name,
      chart: cutChart(panels, along, firstPoint(panels), settings),
    }))
  const [metric] = lastIteration(frame) > 0 ? recordedMetrics(frame) : []
  return [...cuts, ...(metric ? chartBlocks('convergence', convergenceChart(frame, metric)) : [])]
}

/** Of a capture whose results are for the several frames that it holds. */
function placesOf({ capture, run }: Subject): FramePlace[] {
  const places = capture?.excerpt.frames ?? []
  return places.length > 1 && places.length === run?.frames.length ? places : []
}

/** Of the frames that have kept their maps, the first in which something moves, or else the very first. */
function reportedPosition(subject: Subject): number {
  const frames = placesOf(subject).length > 0 ? subject.run!.frames : []
  const label = frames.length > 0 ? bestLabel(frames[0]) : undefined
  const moving = label === undefined ? [] : withMovers(frames, label, coverage(subject.scenario.waveform))
  return moving.find((position) => frames[position].methods[label!].map) ?? 0
}

function timelineBlocks(subject: Subject): Block[] {
  const [{ run }, places] = [subject, placesOf(subject)]
  if (!run || places.length === 0) return []
  return [
    ...pictureBlocks(places, run.frames),
    ...chartBlocks('range-timeline', timelineChart(places, run.frames, 'rangeM')),
    ...chartBlocks('velocity-timeline', timelineChart(places, run.frames, 'velocityMps')),
    ...tableBlocks('timeline', timelineTable(places, run.frames), MAX_ROWS),
  ]
}

function detectionBlocks(subject: Subject, frame: FrameResult): Block[] {
  const { scenario } = subject
  const all = allDetectionsTable(scenario, frame)
  const table = allDetectionsTable(scenario, frame, scenario.targets.length + MAX_EXTRA_DETECTIONS)
  const unlisted = all.rows.length - table.rows.length
  return [
    { kind: 'table', name: 'detections', table, exported: () => all },
    ...(unlisted > 0 ? [textBlock(`Not listed: ${counted(unlisted, 'weaker detection')}.`)] : []),
    ...timelineBlocks(subject),
  ]
}

function theoryBlocks(scenario: Scenario, frame?: FrameResult): Block[] {
  const { bounds, remarks } = quickBounds(scenario)
  const isBuried = predict(scenario).targets.some(({ peakToFloorDb }) => peakToFloorDb < BURIED_DB)
  const buried = "The weakest target is lost in the floor, so one frame's PSLR can be far from the mean."
  return [
    textBlock('Theory gives means over many frames. A measurement is of one frame, and scatters about them.'),
    ...lineBlocks('warnings', [
      ...theoryCaveats(scenario),
      ...remarks,
      ...(frame && isBuried ? [buried] : []),
    ]),
    ...tableBlocks('theory', receivedFrameTable(scenario, frame)),
    ...tableBlocks('floor', floorTable(scenario)),
    ...(frame ? tableBlocks('errors', errorTable(scenario, frame, bounds), MAX_ROWS) : []),
  ]
}

function budgetBlocks(scenario: Scenario): Block[] {
  const budget = rangeBudget(scenario)
  return [
    { kind: 'chart', name: 'link-budget', chart: linkBudgetChart(scenario, budget) },
    textBlock(budgetSentence(scenario, budget)),
    ...tableBlocks('coverage', coverageTable(scenario)),
    ...tableBlocks(
      'predicted',
      withoutEmptyColumns(targetTheoryTable(scenario, quickBounds(scenario).bounds)),
      MAX_ROWS,
    ),
  ]
}

function parameterBlock({ scenario, captureSettings }: Subject): Block {
  const parameters = runParameters({ ...scenario, targets: [] }, captureSettings)
  const usual = runParameters(
    { ...scenario, impairments: {} },
    captureSettings && captureSettingsSchema.parse({}),
  )
  const unlisted = parameters.filter(
    ({ path, value }) =>
      /^(capture|impairments)\./.test(path) &&
      usual.some((other) => other.path === path && other.value === value),
  )
  return { kind: 'parameters', parameters, unlisted }
}

function reproductionBlocks({ scenario, captureSettings, run, capture }: Subject): Block[] {
  const origin = run ? `Computed by FarEcho ${run.appVersion} on ${timeText(run.computedAt)}. ` : ''
  const inputs = captureSettings
    ? `Save the scenario as scenario.json beside the recording${capture ? '' : ' (RX and TX)'}, and run:`
    : `The seed is ${scenario.seed}. Save the scenario as scenario.json, and run:`
  const lines = captureSettings
    ? [withReceivers(analyzeCommand(capture?.source ?? { rx: 'RX', tx: 'TX' }, captureSettings), scenario)]
    : [withReceivers('farecho run scenario.json', scenario), 'farecho theory scenario.json']
  return [
    textBlock(origin + inputs),
    { kind: 'commands', lines },
    { kind: 'json', name: 'scenario', value: scenario },
  ]
}

function openingBlocks({ scenario, captureSettings, run, capture }: Subject, position: number): Block[] {
  const frames = counted(
    run?.frames.length ?? capture?.excerpt.frames.length ?? 1,
    `${captureSettings ? 'recorded' : 'simulated'} frame`,
  )
  const files = [...new Set(Object.values(capture?.source ?? {}))].filter(Boolean).map(fileName)
  const origin = captureSettings
    ? files.length > 0
      ? `, from ${files.join(' against ')}`
      : ''
    : `, and ${counted(scenario.targets.length, 'target')}`
  const shown =
    run && run.frames.length > 1
      ? ` Maps and scores are of frame ${capture?.excerpt.frames[position].index ?? 0}.`
      : ''
  return [
    {
      kind: 'about',
      text: `${frames.replace(/^1 /, 'One ')} of ${waveformText(scenario, captureSettings?.estimates === true)}${origin}.${captureSettings ? '' : budgetText(scenario)}${shown}`,
    },
    ...(run ? [] : [textBlock('This has not been run, so there are no measurements.')]),
  ]
}

function remarkBlocks({ scenario, run, capture }: Subject): Block[] {
  const said = gathered(capture?.excerpt.diagnostics, run?.frames, capture?.excerpt.frames)
  return diagnosticBlocks(withLock(said, run?.frames[0].lock), { scenario, paths: capture?.source })
}

function runChapter(item: { id: string; name: string }, kind: Chapter['kind'], subject: Subject): Chapter {
  const { scenario, captureSettings, run } = subject
  const position = reportedPosition(subject)
  const frame = run?.frames[position]
  const shown = { ...subject, scenario: shownScenario(scenario, run, position) }
  const isCapture = captureSettings !== undefined
  const finding = (): Block[] =>
    lineBlocks(
      'finding',
      frame
        ? [
            ...runFinding(shown.scenario, frame, isCapture),
            ...moverFinding(scenario, run.frames, placesOf(subject)),
            ...trackFinding(run.tracking),
          ]
        : [],
    )
  return {
    id: item.id,
    name: item.name,
    kind,
    state: run ? `Run on ${timeText(run.computedAt)}` : 'Not run',
    isStale: false,
    opening: () => openingBlocks(subject, position),
    lead: frame
      ? {
          finding,
          maps: () => mapBlocks(shown.scenario, frame, isCapture),
          detections: () => tableBlocks('scorecard', scorecardTable(frame, scenario.targets.length)),
        }
      : {},
    summary: () =>
      run ? [...finding(), ...runSummary(shown.scenario, run, position, placesOf(subject))] : [],
    remarks: () => remarkBlocks(subject),
    sections: {
      parameters: () => [
        parameterBlock(subject),
        ...tableBlocks('targets', targetTable(scenario)),
        ...(captureSettings && frame ? tableBlocks('coverage', coverageTable(scenario, frame)) : []),
      ],
      ...(frame && {
        maps: () => cutBlocks(shown, frame),
        detections: () => detectionBlocks(shown, frame),
      }),
      ...(frame && measuringLabels(frame).length > 0 && { limits: () => limitBlocks(frame) }),
      ...rotorSection(scenario, frame),
      ...groundSection(frame),
      ...trackSection(run),
      // The theory needs the targets' true strengths and the noise level, which a recording does not give.
      ...(!captureSettings && {
        theory: () => theoryBlocks(shown.scenario, frame),
        'link-budget': () => budgetBlocks(scenario),
      }),
      reproduce: () => reproductionBlocks(subject),
    },
  }
}

/** Stale results are reported with the parameters that made them, after a list of what has changed since. */
export function editableChapter(item: ScenarioItem | CaptureItem): Chapter {
  const { run, scenario } = item
  const capture = 'excerpt' in item ? item : undefined
  const kind = capture ? 'Capture' : 'Scenario'
  const settings = capture?.settings
  if (!run || !isStale(run, scenario, settings))
    return runChapter(item, kind, { scenario, captureSettings: settings, run, capture })
  const chapter = runChapter(item, kind, { ...run, run, capture })
  const changes = (): Block[] =>
    changeBlocks(runParameters(run.scenario, run.captureSettings), runParameters(scenario, settings))
  return { ...chapter, isStale: true, opening: () => [...changes(), ...chapter.opening()] }
}

export function pinnedChapter(item: PinnedRun): Chapter {
  return runChapter(item, 'Pinned run', { ...item.run, run: item.run })
}
