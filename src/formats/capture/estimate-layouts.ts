/** Channel estimates: subcarriers, packets and perhaps antennas, in any order. */
import { SettingError } from '../../shared/capture/settings'
import { counted } from '../../shared/text/numbers'
import { stridesOf, type NumericArray } from '../arrays/array'
import { gridLayout, rowsOf } from './grid-layouts'
import type { Expectation, Layout } from './layout'
import { looksTransposed } from './square-axes'

/** The axes of subcarriers, packets and antennas. Where two could be the subcarriers, the shorter of them is. */
function axesOf({ shape }: NumericArray, expected: Expectation): [number, number, number?] | undefined {
  const { antennas, waveform, settings } = expected
  const axes = [...shape.keys()].sort((a, b) => shape[a] - shape[b])
  if (settings.rx.layout === 'transposed') axes.sort((a, b) => b - a)
  const isWhole = (axis: number): number => +(shape[axis] === waveform.subcarriers)
  const readings = axes
    .filter((axis) => shape.length <= 3 && rowsOf(shape[axis], expected))
    .sort((a, b) => isWhole(b) - isWhole(a))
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
): Layout[] | undefined {
  const axes = axesOf(array, expected)
  if (!axes) return undefined
  const { shape } = array
  const isOpen = shape[axes[0]] === shape[axes[1]] && expected.settings.rx.layout === 'auto'
  const isTurned = isOpen && looksTransposed(array, axes[0], axes[1])
  const [rowAxis, packetAxis, antennaAxis] = isTurned ? [axes[1], axes[0], axes[2]] : axes
  const otherWay = isOpen
    ? ` --rx-layout ${isTurned ? 'grid' : 'transposed'} exchanges subcarriers and packets.`
    : ''
  const { symbols } = expected.waveform
  const [packets, antennas] = [shape[packetAxis], antennaAxis === undefined ? 1 : shape[antennaAxis]]
  const { rx, referenceAntenna } = expected.settings
  for (const [setting, antenna = 0] of Object.entries({ 'rx.channel': rx.channel, referenceAntenna })) {
    if (antenna >= antennas)
      throw new SettingError(setting, `${name}: it has no antenna ${antenna}; the last is ${antennas - 1}`)
  }
  const sizes = shape.map((size, axis) => (axis === rowAxis ? size : axis === packetAxis ? symbols : 1))
  const strides = stridesOf(sizes)
  const reading = shape.map((size, axis) =>
    counted(size, axis === rowAxis ? 'subcarrier' : axis === packetAxis ? 'packet' : 'antenna'),
  )
  return Array.from({ length: antennas }, (_, antenna) => {
    const firstOn = (axis: number, frame: number): number =>
      axis === rowAxis ? 0 : axis === packetAxis ? frame * symbols : antenna
    const grid = gridLayout(
      expected,
      {
        frames: Math.floor(packets / symbols),
        rows: rowsOf(shape[rowAxis], expected)!,
        symbols,
        fetch: (frame) => ({
          values: array.read(sizes.map((size, axis) => [firstOn(axis, frame), size])),
          rowStride: strides[rowAxis],
          symbolStride: strides[packetAxis],
        }),
      },
      name,
    )
    return { ...grid, packets, decision: `${name}: it is read as ${reading.join(' × ')}.${otherWay}` }
  })
}
