/** Channel estimates and Wi-Fi cards' logs. */
import { counted, fixed, prefixed } from '../messages/numbers'
import { note, warning } from './entry'

const MAX_LISTED_ROWS = 8
const are = (count: number): string => (count === 1 ? 'is' : 'are')

type Log = {
  format: string
  packets: number
  sender?: string
  subcarriers: number
  bandwidthHz: number
  carrierHz?: number
  antennas: number
  symbols: number
}

export const ESTIMATES = {
  'no-times': warning<{ intervalS: number }>(
    ({ intervalS }, { setting }) =>
      `nothing gives the packets' times, so they are taken to be one symbol, ${prefixed(intervalS, 's')}, apart. Velocities are wrong unless they are: give ${setting('intervalS')} or ${setting('times')}.`,
  ),
  'slow-times': warning<{ intervalS: number }>(
    ({ intervalS }) =>
      `taken as seconds, it puts the packets ${prefixed(intervalS, 's', 3)} apart. If it holds milliseconds, every velocity is a thousand times too small: the times must be in seconds.`,
  ),
  'times-fall': warning<{ packet: number; time: string }>(
    ({ packet, time }) => `the time of packet ${packet} (counting from 0) is ${time}, and times must rise.`,
  ),
  'times-stand': warning<{ first: number; last: number }>(
    ({ first, last }) => `packets ${first} to ${last} all have the same time.`,
  ),
  'no-estimates': warning(() => 'every estimate of the frame is zero or NaN.'),
  'rows-through-dc': warning<{ rows: number }>(
    ({ rows }, { setting }) =>
      `its ${rows} subcarriers are taken to run through DC. Most standards skip it, and the wrong reading makes ghosts. If they do run through it, give ${setting('firstSubcarrier')}.`,
    () => ({ scenario: { 'waveform.dcNull': true } }),
  ),
  'divisor-paths': warning<{ levelDb: number }>(
    ({ levelDb }, { setting }) =>
      `the reference antenna has further paths, together at ${fixed(levelDb, 0)} dB against its strongest. Dividing by it repeats every echo at their ranges beyond it, so such detections may be no targets. Without ${setting('referenceAntenna')} they are not repeated.`,
  ),
  'divisor-copies': warning(
    () =>
      "A weak detection has a stronger one's velocity, its opposite or its double. The reference antenna sees that mover too, so the weak one may be a copy that dividing made.",
  ),
  'taken-as-estimates': note(
    (_, { setting }) =>
      `it is taken as channel estimates, because it gives packets' times and nothing that was sent. ${setting('tx')} gives that.`,
  ),
  'card-log': note<Log>(
    ({ format, packets, sender, subcarriers, bandwidthHz, carrierHz, antennas, symbols }, { key }) =>
      `it is the log of a Wi-Fi card (${format}): ${counted(packets, 'packet')}${sender ? ` from ${sender}` : ''}, ${subcarriers} subcarriers of ${prefixed(bandwidthHz, 'Hz')}${carrierHz ? ` at ${prefixed(carrierHz, 'Hz')}` : ''}, ${counted(antennas, 'antenna')}. A frame is ${counted(symbols, 'packet')}, which ${key('waveform.symbols')} changes.`,
  ),
  'other-senders': note<{ packets: number }>(
    ({ packets }, { setting }) =>
      `${counted(packets, 'packet')} of another sender, channel or shape ${are(packets)} left out. ${setting('rx.variable')} chooses those.`,
  ),
  'first-stream': note<{ streams: number }>(
    ({ streams }, { setting }) => `stream 0 of ${streams} is used. ${setting('stream')} chooses another.`,
  ),
  'estimate-axes': note<{ axes: string[]; isAsCards: boolean; otherLayout?: string }>(
    ({ axes, isAsCards }, { setting }) =>
      `it is read as ${axes.join(' × ')}.${isAsCards ? ` The subcarriers are those that Wi-Fi cards report; ${setting('firstSubcarrier')} places them otherwise.` : ''}`,
    ({ otherLayout }) => (otherLayout ? { settings: { 'rx.layout': otherLayout } } : undefined),
  ),
  'times-found': note(
    (_, { setting }) =>
      `it is taken as the packets' times in seconds. ${setting('times')} or ${setting('intervalS')} overrides it.`,
  ),
  'counter-wraps': note(() => 'it falls back where a 32-bit counter of microseconds does, and is continued.'),
  'antenna-used': note<{ antenna: number; antennas: number }>(
    ({ antenna, antennas }, { key, setting }) =>
      `antenna ${antenna} of ${antennas} is used. ${setting('rx.channel')} chooses another, and ${key('array.antennas')} takes them all.`,
  ),
  'reference-antenna': note<{ antenna: number }>(
    ({ antenna }, { setting }) =>
      `antenna ${antenna} shows what each packet has of its own. ${setting('referenceAntenna')} names another, and divides by it.`,
  ),
  'packet-phases': note(
    () => "each packet's own gain, phase and delay are taken off, so ranges count from the strongest path.",
  ),
  'card-steps': note(
    () => "steps of an antenna's gain, phase or delay are taken as the card's, and taken off.",
  ),
  'card-filter': note(() => "a ripple that both antennas have is taken as the card's filter, and taken off."),
  'band-turns': note(() => 'the turns that Wi-Fi gives to each 20 MHz of the band are taken off.'),
  'bunched-times': note(
    (_, { setting }) =>
      `the times come in bunches, as a host stamps them, and the movers show that the packets were even, so they are taken as even. ${setting('intervalS')} states it.`,
  ),
  'odd-packets': note<{ odd: number; packets: number; isPart: boolean }>(
    ({ odd, packets, isPart }) =>
      `${odd} of ${isPart ? 'the first ' : ''}${packets} packets ${are(odd)} left out, as empty or not the channel that the others show.`,
  ),
  'odd-rows': note<{ rows: number[] }>(
    ({ rows }) =>
      `${counted(rows.length, 'subcarrier')}${rows.length > MAX_LISTED_ROWS ? '' : ` (${rows.join(', ')})`} ${are(rows.length)} left out in the frames where they hold junk or only noise.`,
  ),
}
