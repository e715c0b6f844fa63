/** The core's entry points. Each is synchronous, takes and returns plain data, and leaves the heap as it was. */
import { onlyEchoModel } from '../channel/echo-models'
import { match } from '../detection/matched-grid'
import { rangeDopplerMap } from '../detection/range-doppler'
import type { Diagnostic } from '../diagnostics/catalogue'
import { merged } from '../diagnostics/merge'
import { calibrateArray } from '../fitting/calibration/reflector'
import { delayAfterStart } from '../fitting/calibration/still-path'
import type { MethodRun } from '../fitting/method'
import { fittingEchoModel } from '../fitting/scene/choose-model'
import { loadFrame } from '../frame/load-frame'
import type { Observation } from '../frame/observation'
import { ONE_ANTENNA } from '../geometry/array'
import { withScratch } from '../kernels/heap'
import { InputError } from '../messages/input-error'
import { FAILED, ReceiverFailure } from '../methods/own'
import { median } from '../numeric/select'
import type { FrameOptions, FrameResult, MethodResult } from '../results/frame-result'
import { DEFAULT_SCENARIO, type EchoModel, type MethodEntry, type Scenario } from '../scenario/scenario'
import { methodResult, type Scoring } from '../scoring/method-result'
import { type EchoParts, echoParts } from '../simulation/echo-parts'
import { checkMemory } from '../simulation/memory'
import { simulate } from '../simulation/simulate'
import { trialFrames } from '../simulation/trial-frames'
import { coverage, metresPerSample } from '../waveform/coverage'
import { hasTails } from '../waveform/schedule'
import { type NextStage, stagesOf } from './progress'
import { declined, methodOf, type ReceiverSettings, runMethod } from './run-method'
import { scenarioWarnings } from './scenario-warnings'
import { gratingWarnings, smearingWarnings } from './search-warnings'

/** A program that fails costs only its own detections in this frame. */
function survived(...[frame, entry, settings, report]: Parameters<typeof runMethod>): MethodRun {
  try {
    return runMethod(frame, entry, settings, report)
  } catch (error) {
    if (!(error instanceof ReceiverFailure)) throw error
    const why = { code: 'receiver-failed', values: { text: error.message } } as const
    return declined(frame, settings.detector.filter, FAILED, why)
  }
}

function runMethods(
  methods: MethodEntry[],
  settings: ReceiverSettings,
  scoringOf: (entry: MethodEntry) => Scoring,
  nextStage: NextStage,
  ofFrame: Diagnostic[],
): FrameResult {
  const diagnostics = [...ofFrame]
  const results = methods.map((entry): [string, MethodResult] =>
    withScratch(() => {
      const report = nextStage(entry.label)
      const scoring = scoringOf(entry)
      const run = survived(scoring.frame, entry, settings, report)
      diagnostics.push(
        ...(run.estimate.diagnostics ?? []).map((each) => ({ ...each, methods: [entry.label] })),
      )
      return [entry.label, methodResult({ ...scoring, onStep: () => report(0) }, methodOf(entry), run)]
    }),
  )
  // One of the default methods is no loss to a user who has not chosen it.
  const namesOf = (entries: MethodEntry[]): string => entries.map(({ method }) => method).join()
  const isUnasked = namesOf(methods) === namesOf(DEFAULT_SCENARIO.methods)
  const said = diagnostics.map((each) =>
    each.code === 'declined' ? { ...each, values: { ...each.values, isUnasked } } : each,
  )
  return { methods: Object.fromEntries(results), diagnostics: merged(said) }
}

/** Simulates the scenario's first frame and runs its methods. */
export function runScenario(scenario: Scenario, { maps, onProgress }: FrameOptions = {}): FrameResult {
  return withScratch(() => {
    const { methods, detector, echoModel, targets } = scenario
    const nextStage = stagesOf(methods.length + 1, scenario, onProgress)
    const frameOf = trialFrames(scenario, 0, nextStage('Simulating'))
    const scoringOf = (entry: MethodEntry): Scoring => ({
      ...frameOf(entry),
      detector,
      targets,
      zeroRangeM: 0,
      reference: 1,
      maps,
    })
    const first = frameOf(methods[0])
    const diagnostics = [...scenarioWarnings(scenario), ...first.diagnostics]
    if (echoModel === 'physical') diagnostics.push(...smearingWarnings(first.frame))
    return runMethods(
      methods,
      { detector, echoModel, isDraft: maps?.draft },
      scoringOf,
      nextStage,
      diagnostics,
    )
  })
}

function leavesModelOpen({ waveform }: Observation, { echoModel, methods }: Scenario): boolean {
  const isNeeded = methods.some((entry) => !entry.sufficientCp && methodOf(entry).rendersEchoes)
  return !echoModel && isNeeded && !onlyEchoModel(waveform)
}

function checkRoom({ array = ONE_ANTENNA, received }: Observation, scenario: Scenario): void {
  checkMemory({ ...scenario, array }, 'grid' in received ? 'grid' : 'samples')
}

/** The echo model of a whole recording, where the scenario leaves it open and this frame of it shows one. */
export function settledEchoModel(
  observation: Observation,
  scenario: Scenario,
  pulse: () => void,
): EchoModel | undefined {
  if (!leavesModelOpen(observation, scenario)) return undefined
  checkRoom(observation, scenario)
  return withScratch(() => fittingEchoModel(loadFrame(observation), pulse)).settled
}

/** Runs a scenario's methods on a recorded frame. Its targets, if it has any, serve only for scoring. */
export function analyseObservation(
  observation: Observation,
  scenario: Scenario,
  { maps, profiles = true, settledModel, onProgress }: FrameOptions = {},
): FrameResult {
  const methods = scenario.methods.filter((entry) => !entry.sufficientCp)
  const diagnostics = scenario.methods
    .filter((entry) => entry.sufficientCp)
    .map(({ label }): Diagnostic => ({ code: 'not-simulated', methods: [label] }))
  const needy = methods.find((entry) => methodOf(entry).needsSamples)
  if (needy && 'grid' in observation.received && hasTails(observation.waveform)) {
    throw new InputError(
      `methods: ${needy.method} needs the received samples, but was given only a demodulated grid.`,
    )
  }

  const { array = ONE_ANTENNA } = observation
  checkRoom(observation, scenario)

  return withScratch(() => {
    const { detector } = scenario
    const nextStage = stagesOf(methods.length + 1, { ...scenario, array }, onProgress)
    const preparing = nextStage('Preparing')
    const frame = loadFrame(observation, scenario.site)
    const pathM = observation.zeroAtPath ? delayAfterStart(frame) * metresPerSample(frame.waveform) : 0
    const zeroRangeM = observation.zeroRangeM + pathM
    diagnostics.push(...calibrateArray(frame, zeroRangeM))
    if (pathM !== 0) diagnostics.push({ code: 'zero-at-path' })
    let echoModel = onlyEchoModel(frame.waveform) ?? scenario.echoModel
    if (leavesModelOpen(observation, scenario)) {
      echoModel = settledModel ?? fittingEchoModel(frame, preparing).model
      diagnostics.push({ code: 'echo-model', values: { echoModel } })
    }
    if ((echoModel ?? 'physical') === 'physical') diagnostics.push(...smearingWarnings(frame))
    const reference =
      maps &&
      withScratch(() => median(rangeDopplerMap(match(frame, frame.grid, detector.filter), detector).power))
    const targets = scenario.targets.length > 0 ? scenario.targets : undefined
    const scoring = {
      frame,
      detector,
      targets,
      zeroRangeM,
      reference: reference || 1,
      maps,
      profiles,
    }
    const settings = { detector, echoModel, isCapture: true }
    const result = runMethods(methods, settings, () => scoring, nextStage, diagnostics)
    result.diagnostics.push(...gratingWarnings(frame, Object.values(result.methods)))
    if (pathM !== 0) result.zeroRangeM = pathM
    return frame.waveform.packetTimesS ? { ...result, coverage: coverage(frame.waveform) } : result
  })
}

/** One frame's received samples and transmitted grid. Frame 0 is the one that `runScenario` analyses. */
export function simulateRecord(
  scenario: Scenario,
  frameIndex: number,
): { samples: Float64Array; transmitted: Float64Array } {
  return withScratch(() => {
    const { samples, transmitted } = simulate(scenario, frameIndex)
    return { samples: samples.slice(), transmitted: transmitted.slice() }
  })
}

/** The same frame's received grid, and its terms Y_free, Y_ISI, Y_ICI and Z. */
export function simulateParts(scenario: Scenario, frameIndex: number): EchoParts<Float64Array> {
  return withScratch(() => {
    const { received, free, isi, ici, noise } = echoParts(simulate(scenario, frameIndex), scenario.echoModel)
    return {
      received: received.slice(),
      free: free.slice(),
      isi: isi.slice(),
      ici: ici.slice(),
      noise: noise.slice(),
    }
  })
}
