/** How the files are read, and where they contradict the waveform or each other. */
import { counted, prefixed } from '../messages/numbers'
import { note, warning } from './entry'

const hertz = (value: number): string => prefixed(value, 'Hz', 7)

type Role = { role: string }

export const FILES = {
  'files-exchanged': warning<{ tx: string }>(
    ({ tx }) =>
      `it is as clean as a transmitted signal, and ${tx} is as noisy as a received one: RX and TX seem to be exchanged, which mirrors every range and velocity. Give them the other way round.`,
  ),
  'no-match': warning<{ tx: string }>(
    ({ tx }) =>
      `it does not match ${tx}: nothing received correlates with what was transmitted. The files, the waveform or the start may be wrong, or there is no echo.`,
  ),
  'rate-differs': warning<{ fileHz: number; usedHz: number; isStated: boolean; isReceived: boolean }>(
    ({ fileHz, usedHz, isStated }, { setting }) =>
      `its sample rate is ${hertz(fileHz)}, but ${isStated ? `${setting('sampleRateHz')} says ${hertz(usedHz)}` : `the waveform's is ${hertz(usedHz)} (subcarriers × spacing)`}.`,
    ({ fileHz, isStated, isReceived }) =>
      isReceived && !isStated ? { settings: { sampleRateHz: fileHz } } : undefined,
  ),
  'carrier-differs': warning<{ fileHz: number; usedHz: number }>(
    ({ fileHz, usedHz }) =>
      `it was tuned to ${hertz(fileHz)}, but velocities are computed for the waveform's carrier of ${hertz(usedHz)}.`,
    ({ fileHz }) => ({ scenario: { 'waveform.carrierHz': fileHz } }),
  ),
  'rate-assumed': warning<{ sampleRateHz: number }>(
    ({ sampleRateHz }, { setting }) =>
      `Nothing gives the sample rate, so ranges and velocities are for ${prefixed(sampleRateHz, 'S/s')}. Give the true one with ${setting('sampleRate')}.`,
  ),
  'carrier-assumed': warning<{ carrierHz: number }>(
    ({ carrierHz }, { setting }) =>
      `Nothing gives the carrier, so velocities are for ${prefixed(carrierHz, 'Hz')}. Give the true one with ${setting('carrier')}.`,
  ),
  'dead-antenna': warning<{ antennas: number[] }>(
    ({ antennas }, { setting }) =>
      `${antennas.length === 1 ? `antenna ${antennas[0]} has` : `antennas ${antennas.join(', ')} have`} next to none of the others' echo, as with a loose cable. That makes ghosts in azimuth. ${setting('rx.channel')} takes one antenna alone.`,
  ),
  'square-transposed': warning<Role>(
    () => 'it is square, and is read as subcarriers × symbols, though its columns have the guard band.',
    ({ role }) => ({ settings: { [`${role}.layout`]: 'transposed' } }),
  ),
  'too-short-for-samples': warning<{ values: number }>(
    ({ values }) =>
      `its ${values} values are too few for a frame of samples, and are read as a grid, a symbol at a time.`,
  ),
  'too-many-frames': warning<{ fitting: number; count: number; frames: number; mebibytes: number }>(
    ({ fitting, count, frames, mebibytes }) =>
      `a project keeps up to ${frames} frames and ${mebibytes} MiB of a capture, which is at most ${fitting} of these ${count} frames. Choose fewer.`,
    ({ fitting }) => ({ settings: { frames: fitting } }),
  ),
  'too-few-frames': warning<{ count: number; wanted: number }>(
    ({ count, wanted }) => `it ends after ${count} of the ${wanted} frames that were asked for.`,
  ),
  'scenario-beside': note(
    (_, { setting }) =>
      `it lies beside the recording, and gives the scenario. ${setting('scenario')} gives another.`,
  ),
  'scenario-passed-over': warning(
    (_, { setting }) =>
      `it lies beside the recording, but cannot be read as a scenario, and is not used. Giving it as ${setting('scenario')} says why.`,
  ),
  'waveform-found': note<{ text: string; symbols?: number; knowsSymbols?: boolean }>(
    ({ text, symbols, knowsSymbols }, { setting }) =>
      `it shows the waveform: ${text}. ${symbols ? `A frame ${knowsSymbols ? 'has' : 'is taken as'} ${counted(symbols, 'symbol')}. ` : ''}${setting('scenario')} gives another.`,
  ),
  'other-waveform': note<{ text: string }>(
    ({ text }) => `it shows the waveform: ${text}. To use that instead, take the waveform from the files.`,
  ),
  'array-by-name': note<Role & { name: string }>(
    ({ role, name }) => `${name} is taken as ${role.toUpperCase()} because of its name.`,
  ),
  'columns-as-frames': note<{ columns: number }>(
    ({ columns }, { key, setting }) =>
      `its ${columns} columns are read as frames. If they are antennas, choose one with ${setting('rx.channel')}, or state ${key('array.antennas')}.`,
  ),
  square: note<Role>(
    () => 'it is square, and is read as subcarriers × symbols.',
    ({ role }) => ({ settings: { [`${role}.layout`]: 'transposed' } }),
  ),
  'flat-grid': note<Role & { values: number; rows: number }>(
    ({ values, rows }) =>
      `its ${values} values are too few for a frame of samples, and are read as a grid, a symbol at a time, of ${rows} used subcarriers.`,
    ({ role }) => ({ settings: { [`${role}.layout`]: 'transposed' } }),
  ),
  'repeated-symbols': note<{ symbols: number; form: string }>(
    ({ symbols, form }, { setting }) =>
      `it is read as ${counted(symbols, 'symbol')}, given as ${form}, sent over and over. ${setting('tx.layout')} says which.`,
  ),
  'fft-order': note<Role>(
    () => 'the grid is read in FFT order, with DC in its first row.',
    ({ role }) => ({ settings: { [`${role}.order`]: 'rising' } }),
  ),
  'rows-around-dc': note(
    (_, { setting }) =>
      `its rows lie on both sides of DC, with none for DC itself. ${setting('firstSubcarrier')} places them otherwise.`,
  ),
}
