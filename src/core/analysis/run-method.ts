import { layoutOf } from '../detection/layout'
import type { Diagnostic } from '../diagnostics/catalogue'
import { estimateOnGrid } from '../fitting/fixed-window'
import { withoutGround } from '../fitting/ground/cancel'
import {
  type Belief,
  type Estimate,
  type FoundEcho,
  type GroundShape,
  isStill,
  type Method,
  type MethodContext,
  type MethodRun,
} from '../fitting/method'
import type { OptionValues } from '../fitting/method-info'
import type { Frame } from '../frame/frame'
import { InputError } from '../messages/input-error'
import { METHODS } from '../methods/registry'
import { cancellerOf, type FilterName } from '../scenario/detector'
import type { MethodEntry } from '../scenario/scenario'
import { hasRoomForGround } from '../simulation/memory'
import { searchWarnings } from './search-warnings'

/** All that a receiver is told of a scenario. */
export type ReceiverSettings = Pick<MethodContext, 'detector'> &
  Partial<Pick<MethodContext, 'echoModel' | 'isCapture' | 'isDraft'>>

export function methodOf(entry: MethodEntry): Method {
  const method = METHODS.find(({ name }) => name === entry.method)
  if (!method) throw new InputError(`methods: there is no method "${entry.method}".`)
  return method
}

export function optionsOf(entry: MethodEntry): OptionValues {
  const specs = Object.entries(methodOf(entry).options)
  return Object.fromEntries(specs.map(([name, spec]) => [name, entry[name] ?? spec.default]))
}

/** Where the ground was taken off before a method ran, whatever it finds in the notch is left over from that. */
function movingOnly(frame: Frame, estimate: Estimate, taken?: GroundShape): Estimate {
  const isVisible = (echo: FoundEcho): boolean =>
    echo.microDoppler !== undefined ||
    (!isStill(frame, echo) &&
      Math.abs(echo.dopplerBins) >=
        (taken?.slowestBins[Math.max(0, Math.round(echo.delaySamples / taken.cellSamples))] ?? 0))
  const moving = <Stage extends Belief>(stage: Stage): Stage => ({
    ...stage,
    echoes: stage.echoes.filter(isVisible),
  })
  return { ground: taken, ...moving(estimate), history: estimate.history?.map(moving) }
}

function reasonToDecline(method: Method, frame: Frame, options: OptionValues): string | undefined {
  if (method.needsSamples && !frame.samples) return 'it needs the received samples'
  return method.declines?.(frame, options)
}

/** No detections, beside the received map. */
export function declined(frame: Frame, filter: FilterName, reason: string, why: Diagnostic): MethodRun {
  const received = estimateOnGrid(frame, frame.grid, { filter, find: () => [] })
  return { estimate: { ...received, findings: { declined: reason }, diagnostics: [why] }, elapsedMs: 0 }
}

export function runMethod(
  frame: Frame,
  entry: MethodEntry,
  { detector, echoModel = 'ideal', isCapture = false, isDraft }: ReceiverSettings,
  onIteration: (share: number) => void = () => {},
): MethodRun {
  const method = methodOf(entry)
  const options = optionsOf(entry)
  const filter = (options.filter as FilterName | undefined) ?? detector.filter
  const reason = reasonToDecline(method, frame, options)
  if (reason) return declined(frame, filter, reason, { code: 'declined', values: { text: reason } })

  // The layout belongs to the frame, and every method shares it, so it is not part of the first one's time.
  layoutOf(frame)
  const started = performance.now()
  const unmask = detector.unmask ?? isCapture
  const context = {
    label: entry.label,
    options,
    detector: { ...detector, filter, unmask },
    echoModel,
    isCapture,
    isDraft,
    hasRoomForGround: hasRoomForGround(frame, entry, detector),
    onIteration,
  }
  const canceller = cancellerOf(detector)
  const cleaned =
    canceller && !method.fitsGround
      ? withoutGround(frame, { sways: canceller === 'adaptive', pulse: () => onIteration(0) })
      : { frame }
  let estimate = method.estimate(cleaned.frame, context)
  const elapsedMs = performance.now() - started

  if (canceller) estimate = movingOnly(frame, estimate, cleaned.ground)
  const diagnostics = [
    ...(estimate.diagnostics ?? []),
    ...(method.onlyDetects ? [] : searchWarnings(frame, estimate)),
  ]
  if (detector.unmask === undefined && estimate.echoes.some(({ wasMasked }) => wasMasked))
    diagnostics.push({ code: 'unmasked' })
  return { estimate: { ...estimate, diagnostics }, elapsedMs }
}
