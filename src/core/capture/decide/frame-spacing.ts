/** Where later frames lie, if not one after another: at a longer period, in bursts, or early after samples were lost. */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { sum } from '../../numeric/scalar'
import { shiftBetween } from '../checks/frame-checks'
import type { Looked } from '../read/capture'
import { SampleCapture } from '../read/sample-capture'
import { type Files, hasEcho, pair, type Pairing, TRIED_LAGS } from '../sync/pairing'
import { MAX_DRIFT } from '../sync/path-fit'
import type { Slip } from '../sync/placement'
import { fitsNoWorse } from './judge'
import { changedBy, type Proposal } from './reading'
import { lockProposal } from './two-radios'

/** The frames that are searched for, to learn their spacing. */
const SPACED_FRAMES = 6
/** Each slip costs a few frames' work to find. Frames after so many only get a warning. */
const MOST_SLIPS = 64
const FADED = 0.2

/** A reference channel has each frame where RX has, and the rows of a stack are placed one by one. */
function steadyCapture({ signals, settings }: Files, pairing: Pairing): SampleCapture | undefined {
  const { capture, survey, transmission } = pairing
  const isSteady = !signals.rx.layout.frames && !settings.bursts && !transmission.frames.isAlongside
  return isSteady && survey.echo === 'found' && capture instanceof SampleCapture ? capture : undefined
}

function lookAt({ capture, frame, survey }: Pairing, index: number): Looked {
  return index === frame.index ? { frame, survey } : capture.look(index)
}

/** Whether two frames have their echoes in the same place. */
function isInStep(pairing: Pairing, earlier: number, later: number): boolean {
  const [a, b] = [lookAt(pairing, earlier), lookAt(pairing, later)]
  const hasSlipped = b.frame.diagnostics?.some(({ code }) => code === 'lock-slipped')
  // Most of a symbol early, a still path leaves too little in the windows for its shift to show.
  const hasFaded = a.survey.dopplerBin === 0 && b.survey.share < FADED * a.survey.share
  return (
    b.survey.echo === 'found' && !hasSlipped && !hasFaded && shiftBetween(pairing.capture, a, b) === undefined
  )
}

/** From each of the first frames to the next, as a search finds them. */
function gapsOf(files: Files, { orientation, capture }: Pairing, nearHz?: number): number[] {
  const settings = { bursts: true, firstFrame: 0, frames: SPACED_FRAMES }
  const waveform = { ...capture.waveform, centred: orientation.centred }
  const lags = Math.max(TRIED_LAGS.withPrefixes, 2 * SPACED_FRAMES * capture.frameLength())
  const found = pair({
    ...changedBy(files, { settings, waveform }),
    search: { ...files.search, lags, nearHz },
  })
  if (!hasEcho(found)) return []
  const times = [...found.capture.selectedIndices()].map((index) =>
    (found.capture as SampleCapture).timeOf(index),
  )
  return times.slice(1).map((time, index) => time - times[index])
}

export function* frameSpacing(files: Files, pairing: Pairing): Generator<Proposal> {
  const capture = steadyCapture(files, pairing)
  const [first, second] = capture?.indices(0, 2) ?? []
  if (!capture || second === undefined || isInStep(pairing, first, second)) return
  const { settings, signals } = files
  const file = signals.rx.name
  const { lock } = pairing.frame
  const nearHz = lock && lock.carrierOffsetHz - settings.frequencyOffsetHz
  const gaps = gapsOf(files, pairing, nearHz)
  const alike = (gap: number): number[] => gaps.filter((other) => Math.abs(other - gap) <= 1)
  const usual = gaps.map(alike).find((some) => 2 * some.length > gaps.length)
  const period = capture.period()
  if (!usual && gaps.length > 0) {
    yield {
      settings: { bursts: true },
      isAllowed: settings.bursts === undefined && settings.framePeriod === undefined,
      isPreferred: fitsNoWorse,
      said: (isApplied) => [{ code: 'bursts', file, values: { isApplied } }],
    }
  }
  if (!usual) return
  const gap = sum(usual) / usual.length
  const framePeriod = Math.round(gap / (1 + 1e-6 * (lock?.clockPpm ?? 0)))
  // Frames cannot overlap, so one short gap is a loss.
  if (Math.abs(gap - period) <= MAX_DRIFT * period + 1 || framePeriod < capture.frameLength() - 1) return
  yield {
    settings: { framePeriod },
    nearHz,
    isAllowed: settings.framePeriod === undefined,
    isPreferred: fitsNoWorse,
    said: (isApplied) => [
      { code: 'frame-period', file, values: { framePeriod, statedPeriod: period, isApplied } },
    ],
  }
}

/** The first frame, after one that is in place, that is not. Frames that are all in step cost a look at the last. */
function nextSlip(pairing: Pairing, from: number): number | undefined {
  const { capture } = pairing
  const last = capture.selectedIndices().at(-1)!
  const indices = capture.indices(from, last + 1 - from).filter((index) => index <= last)
  let [inStep, astray] = [0, indices.length - 1]
  if (astray < 1 || isInStep(pairing, indices[0], indices[astray])) return undefined
  while (astray - inStep > 1) {
    const middle = (inStep + astray) >> 1
    if (isInStep(pairing, indices[0], indices[middle])) inStep = middle
    else astray = middle
  }
  return indices[astray]
}

/** Moves the frames of a capture that is not locked to where they are after each loss, and returns those slips. */
export function followSlips(files: Files, pairing: Pairing): readonly Slip[] {
  const capture = steadyCapture(files, pairing)
  if (!capture || files.settings.lock !== undefined) return []
  const { slips } = capture
  for (let from = (slips.at(-1)?.frame ?? -1) + 1; slips.length < MOST_SLIPS;) {
    const frame = nextSlip(pairing, from)
    if (frame === undefined || !capture.follow(frame)) break
    // The frame that holds the loss is no witness of where the echoes lie.
    from = frame + 1
  }
  return slips
}

/** Frames that slip by one sample again and again are timed by another clock. */
export function* driftingFrames(files: Files, pairing: Pairing): Generator<Proposal> {
  const slips = followSlips(files, pairing)
  const isDrift =
    slips.length > 1 &&
    slips.every(({ lost }) => Math.round(lost / pairing.capture.step) * Math.sign(slips[0].lost) === 1)
  if (isDrift) yield { ...lockProposal(files), isPreferred: fitsNoWorse }
}

export function slipNotes({ capture }: Pairing): Diagnostic[] {
  const slips = capture instanceof SampleCapture ? capture.slips : []
  return slips.slice(0, 1).map(({ frame, lost }) => ({
    code: 'frames-slip',
    file: capture.rx.name,
    values: { count: slips.length, frame, samples: -lost },
  }))
}
