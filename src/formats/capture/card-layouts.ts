/** A Wi-Fi card's log, whose axes need no recognising. */
import { SettingError } from '../../core/capture/settings'
import { InputError } from '../../core/messages/input-error'
import { counted } from '../../core/messages/numbers'
import { dcRow } from '../../core/waveform/waveform'
import type { CardAxes, NumericArray } from '../arrays/array'
import { checkAntennas } from './estimate-layouts'
import type { Expectation, Recognised } from './layout'

function checkFits({ shape }: NumericArray, card: CardAxes, expected: Expectation, name: string): void {
  const { waveform, settings } = expected
  const [packets, , antennas, streams] = shape
  if (!settings.estimates)
    throw new SettingError(
      'estimates',
      `${name}: it is a Wi-Fi card's log, which has no transmitted file. Use --estimates.`,
    )
  if (waveform.subcarriers !== card.subcarriers || !waveform.centred)
    throw new InputError(
      `${name}: the card's subcarriers lie around DC in an FFT of ${card.subcarriers}. Set waveform.subcarriers to ${card.subcarriers} and waveform.centred to true.`,
    )
  if (packets < waveform.symbols)
    throw new InputError(
      `${name}: it holds ${counted(packets, 'packet')}, and a frame is ${waveform.symbols}. Set waveform.symbols to ${packets}.`,
    )
  if (expected.antennas > 1 && expected.antennas !== antennas)
    throw new InputError(
      `${name}: the card has ${counted(antennas, 'antenna')}. Set array.antennas to ${antennas}.`,
    )
  if ((settings.stream ?? 0) >= streams)
    throw new SettingError(
      'stream',
      `${name}: it has no stream ${settings.stream}; the last is ${streams - 1}`,
    )
  checkAntennas(antennas, settings, name)
}

/** A layout for every antenna of the card, whichever of them are used. */
export function cardLayouts(
  array: NumericArray,
  card: CardAxes,
  expected: Expectation,
  name: string,
): Recognised[] {
  checkFits(array, card, expected, name)
  const { waveform, settings } = expected
  const { subcarriers, symbols } = waveform
  const [packets, height, antennas, streams] = array.shape
  const places = card.rows.map((row) => (row === undefined ? undefined : row + dcRow(waveform)))
  const isOpen = streams > 1 && settings.stream === undefined
  return Array.from({ length: antennas }, (_, antenna) => ({
    kind: 'grid',
    packets,
    frames: Math.floor(packets / symbols),
    rows: places.filter((row) => row !== undefined).sort((a, b) => a - b),
    said: isOpen ? { code: 'first-stream', file: name, values: { streams } } : undefined,
    read(frame) {
      const values = array.read([
        [frame * symbols, symbols],
        [0, height],
        [antenna, 1],
        [settings.stream ?? 0, 1],
      ])
      const grid = new Float64Array(2 * subcarriers * symbols)
      for (let cell = 0; cell < symbols * height; cell++) {
        const row = places[cell % height]
        if (row === undefined) continue
        const to = 2 * (Math.floor(cell / height) * subcarriers + row)
        grid[to] = values[2 * cell]
        grid[to + 1] = values[2 * cell + 1]
      }
      return grid
    },
  }))
}
