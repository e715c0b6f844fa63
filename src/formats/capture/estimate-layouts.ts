/** Channel estimates: subcarriers, packets and perhaps antennas, in any order. */
import { wifiRows } from '../../core/capture/cards/wifi'
import { type CaptureSettings, SettingError } from '../../core/capture/settings'
import { counted } from '../../core/messages/numbers'
import { dcRow } from '../../core/waveform/waveform'
import { type NumericArray, stridesOf } from '../arrays/array'
import { gridLayout, rowsOf } from './grid-layouts'
import type { Expectation, Recognised } from './layout'
import { looksTransposed } from './square-axes'

function estimateRows(count: number, expected: Expectation): number[] | undefined {
  const { waveform } = expected
  return rowsOf(count, expected) ?? wifiRows(count, waveform)?.map((row) => row + dcRow(waveform))
}

export function checkAntennas(
  antennas: number,
  { rx, referenceAntenna }: CaptureSettings,
  name: string,
): void {
  for (const [setting, antenna = 0] of Object.entries({ 'rx.channel': rx.channel, referenceAntenna })) {
    if (antenna >= antennas)
      throw new SettingError(setting, `${name}: it has no antenna ${antenna}; the last is ${antennas - 1}`)
  }
}

/** The axes of subcarriers, packets and antennas. Where two could be the subcarriers, the shorter of them is. */
function axesOf({ shape }: NumericArray, expected: Expectation): [number, number, number?] | undefined {
  const { antennas, waveform, settings } = expected
  const axes = [...shape.keys()].sort((a, b) => shape[a] - shape[b])
  if (settings.rx.layout === 'transposed') axes.sort((a, b) => b - a)
  const rank = (axis: number): number =>
    +(shape[axis] === waveform.subcarriers) + +Boolean(rowsOf(shape[axis], expected))
  const readings = axes
    .filter((axis) => shape.length <= 3 && estimateRows(shape[axis], expected))
    .sort((a, b) => rank(b) - rank(a))
    .flatMap((rowAxis): [number, number, number?][] => {
      const [few, many] = [...shape.keys()]
        .filter((axis) => axis !== rowAxis)
        .sort((a, b) => shape[a] - shape[b])
      if (many === undefined) return antennas > 1 || few === undefined ? [] : [[rowAxis, few]]
      if (antennas === 1 || shape[few] === antennas) return [[rowAxis, many, few]]
      return shape[many] === antennas ? [[rowAxis, few, many]] : []
    })
    .filter(([, packetAxis]) => shape[packetAxis] >= waveform.symbols)
  const antennasOf = ([, , axis]: [number, number, number?]): number => (axis === undefined ? 1 : shape[axis])
  return readings.sort((a, b) => antennasOf(a) - antennasOf(b))[0]
}

/** A layout for every antenna of the file, whichever of them are used. */
export function estimateLayouts(
  array: NumericArray,
  expected: Expectation,
  name: string,
): Recognised[] | undefined {
  const axes = axesOf(array, expected)
  if (!axes) return undefined
  const { shape } = array
  const isOpen = shape[axes[0]] === shape[axes[1]] && expected.settings.rx.layout === 'auto'
  const isTurned = isOpen && looksTransposed(array, axes[0], axes[1])
  const [rowAxis, packetAxis, antennaAxis] = isTurned ? [axes[1], axes[0], axes[2]] : axes
  const { symbols } = expected.waveform
  const [packets, antennas] = [shape[packetAxis], antennaAxis === undefined ? 1 : shape[antennaAxis]]
  checkAntennas(antennas, expected.settings, name)
  if (expected.settings.stream) throw new SettingError('stream', `${name}: only a card's log has streams`)
  const sizes = shape.map((size, axis) => (axis === rowAxis ? size : axis === packetAxis ? symbols : 1))
  const strides = stridesOf(sizes)
  const axesRead = shape.map((size, axis) =>
    counted(size, axis === rowAxis ? 'subcarrier' : axis === packetAxis ? 'packet' : 'antenna'),
  )
  const values = {
    axes: axesRead,
    isAsCards: !rowsOf(shape[rowAxis], expected),
    ...(isOpen && { otherLayout: isTurned ? 'grid' : 'transposed' }),
  }
  return Array.from({ length: antennas }, (_, antenna) => {
    const firstOn = (axis: number, frame: number): number =>
      axis === rowAxis ? 0 : axis === packetAxis ? frame * symbols : antenna
    const grid = gridLayout(
      expected,
      {
        frames: Math.floor(packets / symbols),
        rows: estimateRows(shape[rowAxis], expected)!,
        symbols,
        fetch: (frame) => ({
          values: array.read(sizes.map((size, axis) => [firstOn(axis, frame), size])),
          rowStride: strides[rowAxis],
          symbolStride: strides[packetAxis],
        }),
      },
      name,
    )
    return {
      ...grid,
      packets,
      said: { code: 'estimate-axes', file: name, values },
    }
  })
}
