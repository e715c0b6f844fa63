/** What was sent, where the files show more of it than the waveform says. */
import { counted, prefixed } from '../messages/numbers'
import { note, warning } from './entry'

const TURNED = "the symbols are turned as 5G NR's are (TS 38.211 §5.4)"
const PHASE = 'waveform.phaseCompensation'
const NEEDS_CARRIER = (key: (path: string) => string): string =>
  `5G NR's symbol phase needs ${key('waveform.carrierHz')} to be exactly the transmitter's`

export const TRANSMITTERS = {
  'long-prefixes': warning<{ extra: number; period: number; first: number; changes: Record<string, number> }>(
    ({ extra, period, first }, { key }) =>
      `${extra === 0 ? 'no prefix is longer than the others' : `every ${period}th prefix, from symbol ${first}, is ${counted(extra, 'sample')} longer than the others`}, unlike in the waveform (${key('waveform.longCpExtraSamples')}).`,
    ({ changes }) => ({ scenario: changes }),
  ),
  'no-prefixes': warning(
    (_, { key }) =>
      `its symbols do not have the waveform's cyclic prefix; check ${key('waveform.subcarriers')} and ${key('waveform.cpSamples')}, and that this is the transmitted file.`,
  ),
  'half-shift': warning<{ isUp: boolean }>(
    ({ isUp }) =>
      `it fits better with every subcarrier half a spacing ${isUp ? 'up, as in an LTE uplink' : 'down'}.`,
    ({ isUp }) => ({ scenario: { 'waveform.halfSubcarrierShift': isUp } }),
  ),
  'other-phase': warning<{ phase: string }>(
    ({ phase }) =>
      `The strongest echo fits better ${phase === 'nr' ? 'if' : 'unless'} ${TURNED}, which would change every velocity.`,
    ({ phase }) => ({ scenario: { [PHASE]: phase } }),
  ),
  'other-carrier': warning<{ statedHz: number; carrierHz: number; periodHz: number; isOpen: boolean }>(
    ({ statedHz, carrierHz, periodHz }, { key }) =>
      `${NEEDS_CARRIER(key)}, or velocities are wrong and there are ghosts. The strongest echo does not fit ${prefixed(statedHz, 'Hz', 9)}. It fits ${prefixed(carrierHz, 'Hz', 9)}, and carriers a multiple of ${prefixed(periodHz, 'Hz')} from that; so, by chance, may a moving target that was simulated with the ideal echo model.`,
    ({ carrierHz, isOpen }) => ({
      scenario: { ...(isOpen && { [PHASE]: 'nr' }), 'waveform.carrierHz': carrierHz },
    }),
  ),
  'symbols-turn': warning<{ apartHz: number; mayBeNr: boolean }>(
    ({ apartHz, mayBeNr }, { key }) =>
      `The strongest echo's Doppler between symbols is ${prefixed(apartHz, 'Hz', 2)} from that within them, so velocities are wrong, or weak echoes hidden. ${mayBeNr ? `${NEEDS_CARRIER(key)}. Check that and ${key(PHASE)}.` : 'The transmitter turns each symbol by a phase that its grid lacks, or the prefix is not as long as the waveform says. Give TX as samples. Where symbols repeat, a lock may be wrong instead.'}`,
  ),
  'phase-unknown': warning<{ areGrids: boolean }>(
    ({ areGrids }, { key }) =>
      `The files do not show whether ${TURNED}; if they are, ${areGrids ? 'echoes beyond the prefix cannot be cancelled' : 'velocities are wrong'}. State ${key(PHASE)}: none, or for a standard transmitter, nr.`,
    () => ({ scenario: { [PHASE]: 'nr' } }),
  ),
  'rows-or-carrier': warning<{ offsetHz: number }>(
    ({ offsetHz }) =>
      `The carrier may instead be about ${prefixed(offsetHz, 'Hz', 3)} off, as two radios' are, and then velocities are wrong.`,
    () => ({ settings: { lock: true } }),
  ),
  tapered: warning(
    () =>
      'The strongest echo fades in and out at the edges of its symbols: the transmitter tapers them, which a grid does not show. Give TX as the samples that were sent.',
  ),
  'reference-copies': warning(
    () =>
      "A weak detection has a stronger one's velocity. If TX was received over the air, a second path there repeats every echo, so the weak one may be a copy.",
  ),
  'part-of-a-frame': warning<{ samples: number; frame: number }>(
    ({ samples, frame }) =>
      `its ${samples} samples are not whole frames of ${frame}; only the first frame is used.`,
  ),
  'maybe-preamble': warning<{ used: number; usual: number }>(
    ({ used, usual }) =>
      `its first symbol uses only ${used} of ${usual} subcarriers. If it is a preamble, skip one symbol to avoid its ghosts.`,
    () => ({ settings: { skipSymbols: 1 } }),
  ),
  'other-constellation': warning<{ stated: string; better: string }>(
    ({ stated, better }) => `The unknown cells fit ${better} better than ${stated}.`,
    ({ better }) => ({ scenario: { 'waveform.constellation': better } }),
  ),
  'not-decoded': warning<{ constellation: string }>(
    ({ constellation }) =>
      `The unknown cells could not be demodulated as ${constellation}, so only the known ones sense. The signal may be too weak, or the data sent from several antennas.`,
  ),
  'nothing-to-decode': warning<{ cause: 'known' | 'blank' | 'noPath' }>(
    ({ cause }) =>
      ({
        known: 'Every cell is known, so there is nothing to demodulate.',
        blank: 'Only the known cells were recorded, so there is nothing to demodulate.',
        noPath: 'The known cells show no path to demodulate the others by.',
      })[cause],
  ),
  decoded: note<{ percent: number; constellation: string; hasDoubts: boolean }>(
    ({ percent, constellation, hasDoubts }) =>
      `About ${percent}% of the unknown cells in use are demodulated as ${constellation}${hasDoubts ? ', and those in doubt are kept out' : ''}.`,
  ),
  'first-sent-frame': note<{ start: number; isAlongside: boolean }>(
    ({ start, isAlongside }) =>
      `it ${isAlongside ? 'is taken as a reference channel, recorded along with RX, and its prefixes put' : 'has prefixes that put'} its first frame at sample ${start}.`,
  ),
  'rows-shifted': note<{ rows: number }>(
    ({ rows }) =>
      `its rows are taken to lie ${counted(Math.abs(rows), 'subcarrier')} ${rows > 0 ? 'higher' : 'lower'} than the waveform puts them, because RX holds them there. Check where the grid has DC.`,
  ),
  'half-shift-taken': note(
    (_, { key }) =>
      `${key('waveform.halfSubcarrierShift')} is taken as true, because the strongest echo has every subcarrier half a spacing up, as in an LTE uplink.`,
  ),
  'symbol-phase': note<{ phase: string }>(
    ({ phase }, { key }) =>
      `${key(PHASE)} is taken as ${phase}, because the strongest echo ${phase === 'nr' ? `shows that ${TURNED}` : "does not show 5G NR's symbol phase"}.`,
  ),
  'phase-taken-off': note(
    () =>
      `the strongest echo shows that ${TURNED}, and that the demodulator left this in, so it is taken off.`,
    () => ({ scenario: { [PHASE]: 'none' } }),
  ),
  preamble: note<{ used: number; usual: number }>(
    ({ used, usual }) =>
      `its first symbol uses only ${used} of ${usual} subcarriers, so it is left out as a preamble.`,
    () => ({ settings: { skipSymbols: 0 } }),
  ),
  'empty-cells': note<{ emptyCells: string; isDecoded: boolean }>(
    ({ emptyCells, isDecoded }, { setting }) =>
      `Where TX is zero, it is taken that ${emptyCells === 'silent' ? 'nothing was sent, because RX is quiet there' : `unknown symbols were sent, because RX is not quiet there${isDecoded ? '' : `. Only the known cells are used, and ${setting('decode')} adds the others`}`}. ${setting('emptyCells')} states it.`,
  ),
}
