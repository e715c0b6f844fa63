/** What FarEcho finds out about how a recording must be read, and does unless the user has stated otherwise. */
import { listed } from '../messages/lists'
import { counted, fixed, prefixed, significant } from '../messages/numbers'
import { note, remedy, warning } from './entry'

const offset = (hertz: number): string => prefixed(Number(hertz.toFixed(1)), 'Hz', 5)

export const REMEDIES = {
  'iq-exchanged': remedy<{ swapIq: boolean }>({
    finding: ({ swapIq }) => `it matches TX only with I and Q ${swapIq ? 'exchanged' : 'as they are stored'}`,
    done: 'They are exchanged again.',
    cost: 'no echo is found.',
    apply: ({ swapIq }) => ({ settings: { swapIq } }),
    undo: () => ({ settings: { swapIq: false } }),
  }),
  'sample-rate': remedy<{ sampleRateHz: number; statedHz: number }>({
    finding: ({ sampleRateHz }) => `it matches TX at a sample rate of ${prefixed(sampleRateHz, 'Hz', 7)}`,
    done: 'It is resampled from that.',
    cost: 'echoes are lost or smeared.',
    apply: ({ sampleRateHz }) => ({ settings: { sampleRateHz } }),
    undo: ({ statedHz }) => ({ settings: { sampleRateHz: statedHz } }),
  }),
  'start-elsewhere': warning<{ start: number }>(
    ({ start }) => `it matches TX from sample ${start}, and not from the stated start.`,
    () => ({ settings: { start: 'auto' } }),
  ),
  'carrier-offset': remedy<{ carrierOffsetHz: number; clockPpm: number }>({
    finding: ({ carrierOffsetHz, clockPpm }) =>
      `its strongest path is ${offset(carrierOffsetHz)} off the carrier and drifts by ${fixed(clockPpm, 2)} ppm, as between two radios`,
    done: 'It is locked to that path, from which ranges and velocities count.',
    cost: 'that offset is in every velocity.',
    apply: () => ({ settings: { lock: true } }),
    undo: () => ({ settings: { lock: false } }),
  }),
  locked: note<{ carrierOffsetHz: number; clockPpm: number }>(
    ({ carrierOffsetHz, clockPpm }) =>
      `Locked to the strongest path: carrier offset ${offset(carrierOffsetHz)}, receiver's clock ${fixed(clockPpm, 2)} ppm.`,
  ),
  bursts: remedy({
    finding: () => 'its frames come at uneven gaps, as packets do',
    done: 'Each is found on its own.',
    cost: 'later ones are cut in the wrong place.',
    apply: () => ({ settings: { bursts: true } }),
    undo: () => ({ settings: { bursts: false } }),
  }),
  'frame-period': remedy<{ framePeriod: number; statedPeriod: number }>({
    finding: ({ framePeriod }) => `its frames begin ${significant(framePeriod, 9)} samples apart`,
    done: 'That is taken as their period.',
    cost: 'later ones are cut in the wrong place.',
    apply: ({ framePeriod }) => ({ settings: { framePeriod } }),
    undo: ({ statedPeriod }) => ({ settings: { framePeriod: statedPeriod } }),
  }),
  'frames-slip': note<{ count: number; frame: number; samples: number }>(
    ({ count, frame, samples }) =>
      `from frame ${frame} on, the frames come ${counted(Math.round(Math.abs(samples)), 'sample')} ${samples < 0 ? 'early, as after an overflow' : 'late'}${count > 1 ? `, and they slip ${counted(count - 1, 'more time')}` : ''}. They are followed, and their times count the loss.`,
    () => ({ settings: { lock: false } }),
  ),
  centred: remedy<{ centred: boolean }>({
    finding: ({ centred }) =>
      `its echoes fit a band that ${centred ? 'lies around DC, as radios transmit' : 'runs up from DC'}`,
    done: 'The waveform is taken as centred.',
    cost: 'ranges are shifted and there are ghosts.',
    apply: ({ centred }) => ({ scenario: { 'waveform.centred': centred } }),
    undo: () => ({ settings: { 'tx.order': 'rising' } }),
  }),
  'early-window': remedy<{ windowAdvance: number }>({
    finding: ({ windowAdvance }) =>
      `its echoes show that it was demodulated ${counted(windowAdvance, 'sample')} inside the prefix`,
    done: 'Late echoes are modelled so.',
    cost: 'late echoes are not cancelled, and hide weak ones.',
    apply: ({ windowAdvance }) => ({ settings: { windowAdvance } }),
    undo: () => ({ settings: { windowAdvance: 0 } }),
  }),
  skew: remedy<{ skews: number[] }>({
    finding: ({ skews }) =>
      listed(
        skews.flatMap((skew, antenna) =>
          skew
            ? `antenna ${antenna} is ${significant(Math.abs(skew))} samples ${skew > 0 ? 'late' : 'early'}`
            : [],
        ),
      ),
    done: 'The channels are brought into step.',
    cost: 'every echo has ghosts.',
    apply: ({ skews }) => ({ settings: { skews: skews.join() } }),
    undo: () => ({ settings: { skews: '0' } }),
  }),
  'antenna-order': remedy<{ order: number[] }>({
    finding: ({ order }) => `its echoes are plane waves with the channels in the order ${order.join(', ')}`,
    done: 'The antennas are taken in that order.',
    cost: 'azimuths are wrong.',
    apply: ({ order }) => ({ settings: { antennaOrder: order.join() } }),
    undo: ({ order }) => ({ settings: { antennaOrder: [...order.keys()].join() } }),
  }),
  'antenna-mirror': warning<{ order: number[] }>(
    () => 'another order of the antennas fits as well, and would mirror the directions.',
    ({ order }) => ({ settings: { antennaOrder: order.join() } }),
  ),
  'start-found': note<{ origin: number; start?: number }>(
    ({ origin, start }, { setting }) =>
      `The frame is not at sample ${origin}: ${start === undefined ? 'each row is searched for it' : `it is found at sample ${start}`}, with the earliest strong still path at range zero. ${setting('start')} gives another.`,
  ),
  'start-kept': note<{ start: number; stillDelay?: number }>(
    ({ start, stillDelay }, { setting }) =>
      `The start is taken as sample ${start}, because the frame is there. ${stillDelay ? `The strongest path is ${stillDelay} samples late and does not move; if it is the leakage, it belongs at range zero.` : `${setting('start')} gives another.`}`,
    ({ stillDelay }) => (stillDelay ? { settings: { start: 'auto' } } : undefined),
  ),
  'start-on-mover': warning(
    (_, { setting }) =>
      `the start was found on a path that moves, so ranges are relative to that path. ${setting('start')} gives true ranges.`,
  ),
  'start-before-file': warning<{ samples: number }>(
    ({ samples }) =>
      `the strongest path comes ${counted(samples, 'sample')} before the file begins, so ranges are short by as much, and the nearest wrap round.`,
  ),
  'found-on-antenna': note<{ antenna: number }>(
    ({ antenna }) => `the frame is found on antenna ${antenna}, because antenna 0 has no echo.`,
  ),
  'frame-passed-over': note<{ start: number }>(
    ({ start }, { setting }) =>
      `a frame near sample ${start} is passed over, because it matches only in part: samples lost in it, or other symbols were sent. ${setting('start')} takes it.`,
  ),
  'zero-at-path': note(
    (_, { setting }) =>
      `The path at range zero lies between two samples, and ranges count from it; ${setting('start')} or ${setting('zeroRangeM')} overrides that.`,
  ),
}
