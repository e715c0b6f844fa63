import { meanPower, type Peak } from '../../detection/peak'
import { clamp } from '../../numeric/scalar'
import { shapeOf } from '../checks/profiles'
import type { Recorded } from '../survey'
import type { Files, Pairing } from '../sync/pairing'
import { otherWindowAdvance } from './edges'
import { fitsNoWorse, pathsOf, withoutPaths } from './judge'
import type { Proposal } from './reading'

/** The path that shows most of the window, which is a strong one near or beyond the prefix's end, in a grid without the others. */
function latePath(pairing: Pairing): { recorded: Recorded; delay: number } | undefined {
  const { capture, frame, survey } = pairing
  const { cpSamples, subcarriers } = capture.waveform
  const isLate = (delay: number): boolean => delay > cpSamples && delay < subcarriers - 2
  const plain = { recorded: capture.recorded(frame, survey.antenna), delay: survey.delay }
  if (
    isLate(survey.delay) ||
    !shapeOf(survey.profiles).levels.some((level, delay) => level > 0 && isLate(delay))
  )
    return plain
  const { paths } = pathsOf(pairing)
  const shown = ({ amplitudes, delaySamples }: Peak): number =>
    meanPower(amplitudes) * clamp(delaySamples / cpSamples - 0.5, 0, 1) ** 2
  const best = paths.reduce((a, b) => (shown(b) > shown(a) ? b : a), paths[0])
  return (
    best && {
      recorded: withoutPaths(
        pairing,
        paths.filter((path) => path !== best),
      ),
      delay: Math.round(best.delaySamples),
    }
  )
}

/** A window that opened early gives late echoes more interference than the receivers expect. */
export function* earlyWindow({ signals: { rx }, settings }: Files, pairing: Pairing): Generator<Proposal> {
  const { frame, survey } = pairing
  if (!('grid' in frame.received) || survey.echo !== 'found' || frame.damage) return
  const stated = settings.windowAdvance
  const witness = latePath(pairing)
  const windowAdvance = witness && otherWindowAdvance(witness.recorded, witness.delay, stated ?? 0)
  if (windowAdvance === undefined) return
  yield {
    settings: { windowAdvance },
    isAllowed: stated === undefined,
    isPreferred: fitsNoWorse,
    said: (isApplied) => [{ code: 'early-window', file: rx.name, values: { windowAdvance, isApplied } }],
  }
}
