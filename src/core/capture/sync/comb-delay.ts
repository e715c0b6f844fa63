/** A comb's symbols repeat within themselves, so its grid shows a path at several delays. Its samples show which it is. */
import { part, upload, withScratch } from '../../kernels/heap'
import { gcd } from '../../numeric/gcd'
import { sum, wrap } from '../../numeric/scalar'
import { modulate } from '../../waveform/ofdm'
import { symbolSamples, symbolStart } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { correlationPower } from './correlator'

const MOST_ALIASES = 16
/** Another delay must match this much better. */
const BETTER = 1.05

/** How many times every symbol repeats within its FFT length. A repeat need not be a whole number of samples. */
export function repeatsOf(grid: Float64Array, rows: number): number {
  let repeats = 0
  for (let cell = 0, last = -1; 2 * cell < grid.length && repeats !== 1; cell++) {
    if (cell % rows === 0) last = -1
    if (grid[2 * cell] === 0 && grid[2 * cell + 1] === 0) continue
    if (last >= 0) repeats = gcd(repeats, cell - last)
    last = cell
  }
  return repeats || rows
}

/** Of `delay` and its aliases, the one at which whole symbols match best. */
export function withoutAlias(
  waveform: Waveform,
  transmitted: Float64Array,
  samples: Float64Array,
  delay: number,
): number {
  const { subcarriers, symbols } = waveform
  const repeats = repeatsOf(transmitted, subcarriers)
  if (repeats === 1 || repeats > MOST_ALIASES) return delay
  return withScratch(() => {
    const length = symbolSamples(waveform)
    const [sent, received] = [modulate(waveform, upload(transmitted)), upload(samples)]
    const power = new Float64Array(subcarriers + 5)
    for (let symbol = 0; symbol < symbols; symbol++) {
      const first = symbolStart(waveform, symbol)
      correlationPower(received, part(sent, first, length), first - 3, power.length).forEach(
        (value, lag) => (power[lag] += value),
      )
    }
    // An alias may lie between samples, so a path counts with its two neighbours.
    const around = (lag: number): number => sum(power.subarray(lag + 2, lag + 5))
    let best = { delay, power: BETTER * around(delay) }
    for (let alias = 1; alias < repeats; alias++) {
      const other = wrap(Math.round(delay + (alias * subcarriers) / repeats), -2, subcarriers)
      if (around(other) > best.power) best = { delay: other, power: around(other) }
    }
    return best.delay
  })
}
