/** Two radios show by their strongest path, which is the direct one and yet seems to move. */
import { meanPower, type Peak } from '../../detection/peak'
import { mpsPerBin } from '../../waveform/coverage'
import { frameSamples, frameSeconds } from '../../waveform/schedule'
import { slideIn } from '../checks/frame-checks'
import { STRONG_PATH } from '../sync/earliest-path'
import { type Files, type Pairing, PLAIN_SHARE } from '../sync/pairing'
import { MAX_DRIFT } from '../sync/path-fit'
import { fitsNoWorse, pathsOf } from './judge'
import type { Proposal } from './reading'
import { BETTER } from './row-shift'

/** Other paths pull a still one by up to these bins, though in a short frame by no more than a target's speed. */
const STILL = { bins: 0.15, mps: 100, deviations: 4 }

function stillBins({ capture, survey }: Pairing): number {
  const byNoise = STILL.deviations * Math.sqrt(3 / (2 * Math.PI ** 2 * survey.height))
  return Math.max(byNoise, Math.min(STILL.bins, STILL.mps / mpsPerBin(capture.waveform)))
}

export function lockProposal({ signals, settings }: Files): Proposal {
  return {
    settings: { lock: true },
    isAllowed: settings.lock === undefined,
    said: (isApplied, { frame }) => [
      { code: 'carrier-offset', file: signals.rx.name, values: { ...frame.lock!, isApplied } },
    ],
  }
}

export function strongestMoves(pairing: Pairing): boolean {
  return Math.abs(pairing.survey.dopplerBins) > stillBins(pairing)
}

export function strongestIsAtZero({ capture, survey }: Pairing): boolean {
  return Math.min(survey.delay, capture.waveform.subcarriers - survey.delay) <= 1
}

function hasStillPath(pairing: Pairing): boolean {
  const { paths } = pathsOf(pairing)
  const isStrong = ({ amplitudes }: Peak): boolean =>
    meanPower(amplitudes) > STRONG_PATH * meanPower(paths[0].amplitudes)
  return paths.some((path) => Math.abs(path.dopplerBins) <= stillBins(pairing) && isStrong(path))
}

export function* twoRadios(files: Files, pairing: Pairing): Generator<Proposal> {
  const { signals, settings, waveform } = files
  if (settings.lock || signals.rx.layout.kind === 'grid' || pairing.survey.echo !== 'found') return
  const drift = (slideIn(pairing.capture, pairing) ?? Infinity) / frameSamples(waveform)
  // A negative zero range says that the strongest path is a target.
  const isDirect =
    settings.zeroRangeM >= 0 &&
    (pairing.rule.start === 'auto' || strongestIsAtZero(pairing)) &&
    strongestMoves(pairing) &&
    !hasStillPath(pairing)
  const { share, dopplerBins } = pairing.survey
  const nearHz = share > PLAIN_SHARE ? dopplerBins / frameSeconds(waveform) : undefined
  const lock = { ...lockProposal(files), nearHz }
  if (isDirect) yield { ...lock, isPreferred: fitsNoWorse }
  else if (Math.abs(drift) <= MAX_DRIFT) yield lock
  // A subcarrier or more off, pilots and chirps still match in part, at some other start.
  else if (pairing.rule.start === 'auto' && BETTER * share < PLAIN_SHARE)
    yield { ...lock, isPreferred: (tried) => tried.survey.share > BETTER * share }
}
