/** Weighs accounts of how a frame's echoes move in delay, by how sharp a map undoing each one gives. */
import { fastLength, fft, fftColumns } from '../../kernels/fft'
import { complexes, part, upload, withScratch, zeros } from '../../kernels/heap'
import { fillPhasors, fourthMoment, multiply, multiplyConjugate } from '../../kernels/vector'
import { bodyStart } from '../../waveform/schedule'
import { type Waveform, zeroRow } from '../../waveform/waveform'
import { gridOf, type Recorded, type Survey } from '../survey'

/** The symbols over which steps are told from a drift, and the drifts that are tried, as shares of the steps' mean. */
const WEIGHED = { symbols: 64, shares: [0.55, 0.7, 0.85, 1, 1.15, 1.3, 1.5] }

/**
 * Gives Σ|map|⁴ of some symbols, each taken earlier by its delay. Padded twofold, it does not depend on where peaks fall.
 * It lasts as long as the caller's scratch scope.
 */
export function sharpnessOver(
  recorded: Recorded,
  symbols: number[],
): (delayOf: (symbol: number) => number) => number {
  const { waveform } = recorded
  const rows = waveform.subcarriers
  const width = fastLength(2 * rows)
  const lines = fastLength(2 * (Math.max(...symbols) - Math.min(...symbols) + 1))
  const matched = gridOf(recorded)
  multiplyConjugate(matched, matched, upload(recorded.transmitted))
  return (delayOf) =>
    withScratch(() => {
      const [map, turn] = [zeros(width * lines), complexes(rows)]
      for (const symbol of symbols) {
        const step = (2 * Math.PI * delayOf(symbol)) / rows
        const line = part(map, (symbol % lines) * width, width)
        multiply(
          part(line, 0, rows),
          part(matched, symbol * rows, rows),
          fillPhasors(turn, -step * zeroRow(waveform), step),
        )
        fft(line, 'inverse')
      }
      fftColumns(map, 'forward', width)
      return fourthMoment(map)
    })
}

/** Whether a steady drift explains the echoes better than the small steps that other long prefixes would make. */
export function driftsRatherThan(recorded: Recorded, { profiles }: Survey, other: Waveform): boolean {
  const { waveform } = recorded
  const symbols = profiles
    .map(({ symbol }) => symbol)
    .filter((symbol) => symbol < profiles[0].symbol + WEIGHED.symbols)
  const stepped = (symbol: number): number => bodyStart(other, symbol) - bodyStart(waveform, symbol)
  const perSymbol = ({ longCpExtraSamples, longCpPeriod }: Waveform): number =>
    longCpExtraSamples / longCpPeriod
  const slope = perSymbol(other) - perSymbol(waveform)
  return withScratch(() => {
    const sharpnessOf = sharpnessOver(recorded, symbols)
    const bySteps = sharpnessOf(stepped)
    return (
      slope !== 0 && WEIGHED.shares.some((share) => sharpnessOf((symbol) => share * slope * symbol) > bySteps)
    )
  })
}
