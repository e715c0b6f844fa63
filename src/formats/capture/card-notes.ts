/** What was read from a card's log, and what cleaning its estimates did, in words. */
import type { Cleaned } from '../../core/capture/cards/clean'
import { WIFI_SPACING_HZ } from '../../core/capture/cards/wifi'
import { sum } from '../../core/numeric/scalar'
import { dcRow, type Waveform } from '../../core/waveform/waveform'
import { FORMAT_TITLES } from '../../shared/capture/formats'
import { counted, prefixed } from '../../shared/text/numbers'
import type { Signal } from './choose-array'

const MAX_LISTED_ROWS = 8

export type CleanedFrame = Cleaned & { isRetimed: boolean }

export function logDecisions({ recording, array, layout }: Signal, { symbols }: Waveform): string[] {
  const { card, carrierHz, shape } = array
  if (!card || layout.kind !== 'grid') return []
  const { path, format, arrays } = recording
  const facts = [
    `${counted(shape[0], 'packet')}${card.sender ? ` from ${card.sender}` : ''}`,
    `${layout.rows.length} subcarriers of ${prefixed(card.subcarriers * WIFI_SPACING_HZ, 'Hz')}${carrierHz ? ` at ${prefixed(carrierHz, 'Hz')}` : ''}`,
    counted(shape[2], 'antenna'),
  ]
  const others = sum(arrays.map((other) => other.shape[0])) - shape[0]
  const rest = `${path}: ${counted(others, 'packet')} of another sender, channel or shape ${others === 1 ? 'is' : 'are'} left out. --rx-variable chooses those.`
  return [
    `${path} is the log of a Wi-Fi card (${FORMAT_TITLES[format]}): ${facts.join(', ')}. A frame is ${counted(symbols, 'packet')}, which waveform.symbols changes.`,
    ...(others > 0 ? [rest] : []),
  ]
}

/** For the first frames, which are all of them unless `isPart`. */
export function cleaningDecisions(
  name: string,
  frames: CleanedFrame[],
  isPart: boolean,
  waveform: Waveform,
): string[] {
  const packets = `${isPart ? 'the first ' : ''}${frames.length * waveform.symbols} packets`
  const odd = sum(frames.map(({ oddPackets }) => oddPackets))
  const rows = [...new Set(frames.flatMap(({ oddRows }) => oddRows))]
    .map((row) => row - dcRow(waveform))
    .sort((a, b) => a - b)
  const listed = rows.length > MAX_LISTED_ROWS ? '' : ` (${rows.join(', ')})`
  const some = (key: keyof CleanedFrame): boolean => frames.some((frame) => frame[key])
  return [
    some('hasOwnPhases') &&
      "each packet's own gain, phase and delay are taken off, so ranges count from the strongest path.",
    some('hasSteps') && "steps of an antenna's gain, phase or delay are taken as the card's, and taken off.",
    some('isLevelled') && "a ripple that both antennas have is taken as the card's filter, and taken off.",
    some('isTurned') && 'the turns that Wi-Fi gives to each 20 MHz of the band are taken off.',
    some('isRetimed') &&
      'the times come in bunches, as a host stamps them, and the movers show that the packets were even, so they are taken as even. --interval states it.',
    odd > 0 &&
      `${odd} of ${packets} ${odd === 1 ? 'is' : 'are'} left out, as empty or not the channel that the others show.`,
    rows.length > 0 &&
      `${counted(rows.length, 'subcarrier')}${listed} ${rows.length === 1 ? 'is' : 'are'} left out in the frames where they hold junk or only noise.`,
  ].flatMap((text) => (text ? [`${name}: ${text}`] : []))
}
