/** The floor that each cause sets under a map, before and after the fit. */
import type { Floor } from '../../channel/radio/flaw'
import { layoutOf } from '../../detection/layout'
import { fittedPart, type Frame } from '../../frame/frame'
import { energy, fourthMoment } from '../../kernels/vector'
import { powerOf } from '../../numeric/complex'
import { toDb } from '../../numeric/decibels'
import { sum } from '../../numeric/scalar'
import type { Limit } from '../../results/frame-result'
import { lostShare } from '../../waveform/schedule'
import type { Echo } from '../../waveform/steering'

/** A cause this far under the noise is not worth a bar. */
const LEAST_SHARE = 1e-3

/** Powers are those of a sample, where they are not said to be of a cell. */
export interface Budget {
  echoes: Echo[]
  /** The samples that the fit used. */
  count: number
  /** Of a cell: all that the fit leaves, and the share of that which is not noise. */
  residualPower: number
  unexplained: { share: number; cause: Limit['cause'] }
  flaws: Floor[]
}

export function limitsOf(
  frame: Frame,
  { echoes, count, residualPower, unexplained, flaws }: Budget,
): Limit[] {
  const { waveform, band } = frame
  const noise = residualPower * (1 - unexplained.share)
  // Fitting a real number leaves an error of half a noise power, spread over the record.
  const limit = (cause: Limit['cause'], power: number, freedom: number): Limit[] =>
    power < LEAST_SHARE * noise
      ? []
      : [
          {
            cause,
            beforeDb: toDb(power / noise),
            afterDb: toDb(Math.min(power / noise, freedom / (2 * count))),
          },
        ]
  const unchanged = (cause: Limit['cause'], power: number): Limit[] => limit(cause, power, Infinity)

  const symbols = fittedPart(frame, frame.transmitted)
  const cells = layoutOf(frame).knownCount
  const unevenness = (fourthMoment(symbols) * cells) / energy(symbols) ** 2 - 1
  const shares = echoes.map(({ amplitude, delaySamples }) => ({
    power: powerOf(amplitude) * band.symbolPower,
    kept: (1 - lostShare(waveform, delaySamples)) ** 2,
  }))
  const occupancy = band.count / waveform.subcarriers
  return [
    ...unchanged('noise', noise),
    ...limit('prefix', sum(shares.map(({ power, kept }) => power * (1 - kept))), 4 * echoes.length),
    ...limit('qam', unevenness * sum(shares.map(({ power, kept }) => power * kept)), 4 * echoes.length),
    ...flaws.flatMap(({ power, freedom, ...named }) =>
      limit(named.cause, Math.max(power / occupancy, LEAST_SHARE * noise), freedom).map((own) => ({
        ...own,
        ...named,
      })),
    ),
    ...unchanged(unexplained.cause, residualPower - noise),
  ]
}
