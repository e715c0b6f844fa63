/** Recognises from the waveform what an array's axes are, for each antenna. */
import { SettingError } from '../../core/capture/settings'
import { InputError } from '../../core/messages/input-error'
import { frameSamples } from '../../core/waveform/schedule'
import { type NumericArray, sizeText } from '../arrays/array'
import { cardLayouts } from './card-layouts'
import { atIndex, deinterleaved, paired, squeezed, withoutOffset } from './complex-view'
import { estimateLayouts } from './estimate-layouts'
import { flatGrid, repeatedSymbols, shapedGrid } from './grid-layouts'
import { checkFinite, type Expectation, type Recognised, whatFits, withoutFiller } from './layout'

/** A matrix with no more columns than this may be antennas as well as frames. */
const FEW_COLUMNS = 8

function sampleLayout(
  array: NumericArray,
  { waveform, step, role }: Expectation,
  name: string,
): Recognised | undefined {
  const { shape } = array
  const needed = Math.floor(frameSamples(waveform) * step)
  const axis = shape.length === 2 && shape[1] >= needed ? 1 : 0
  if (!array.complex || shape.length > 2 || !(shape[axis] >= needed)) return undefined
  const frames = shape.length === 2 ? shape[1 - axis] : undefined
  const stored = (frame: number, first: number, count: number): Float64Array =>
    array.read(shape.map((_, other) => (other === axis ? [first, count] : [frame, 1])))
  const mayBeAntennas = role === 'rx' && axis === 0 && frames !== undefined && frames <= FEW_COLUMNS
  return {
    kind: 'samples',
    frames,
    length: shape[axis],
    read: (frame, first, count) => withoutFiller(stored(frame, first, count)),
    readStrictly: (frame, first, count) =>
      checkFinite(
        stored(frame, first, count),
        name,
        (sample) => `${frames ? `frame ${frame}, ` : ''}sample ${first + sample}`,
      ),
    said: mayBeAntennas ? { code: 'columns-as-frames', file: name, values: { columns: frames } } : undefined,
  }
}

/** The array as complex numbers, in each way that it may hold them, and then as it is. */
function readingsOf(stored: NumericArray, { role, settings }: Expectation): NumericArray[] {
  const array = squeezed(stored)
  const readings = [array]
  if (!array.complex && settings[role].layout === 'interleaved') readings[0] = deinterleaved(array)
  else if (!array.complex) {
    const axis = array.shape[array.shape.length - 1] === 2 ? array.shape.length - 1 : array.shape.indexOf(2)
    if (axis >= 0) readings.unshift(paired(atIndex(array, axis, 0), atIndex(array, axis, 1)))
  }
  // Only transmitted symbols can be real, as BPSK is.
  return readings
    .filter(({ complex, shape }) => (complex || role === 'tx') && !shape.includes(0))
    .map(withoutOffset)
}

/** One antenna's layout, if one fits. */
function layoutOf(array: NumericArray, expected: Expectation, name: string): Recognised | undefined {
  const { role, settings } = expected
  const { layout } = settings[role]
  // Before axes of length 1 go, since a frame may have only one symbol.
  const isSingleSymbol =
    array.complex && expected.waveform.symbols === 1 && layout !== 'samples' && !array.shape.includes(0)
  const singleSymbols = isSingleSymbol && shapedGrid(withoutOffset(array), expected, name)
  if (singleSymbols) return singleSymbols
  const readings = readingsOf(array, expected)
  const wantsGrid = layout === 'grid' || layout === 'transposed'
  for (const reading of readings) {
    const grid =
      layout === 'samples'
        ? undefined
        : (shapedGrid(reading, expected, name) ??
          (reading.complex ? flatGrid(reading, expected, name) : undefined))
    const found = grid ?? (wantsGrid ? undefined : sampleLayout(reading, expected, name))
    if (found) return found
  }
  for (const reading of role === 'tx' ? readings : []) {
    const found = repeatedSymbols(reading, expected, name)
    if (found) return found
  }
  return undefined
}

/**
 * The axes that may count antennas, the likeliest first. Antennas come between frames and samples, so an inner axis
 * goes before an outer one.
 */
function antennaAxes({ shape, hasChannels }: NumericArray, antennas: number): number[] {
  if (hasChannels) return [shape.length - 1]
  const isOuter = (axis: number): number => +(axis === 0 || axis === shape.length - 1)
  const isStated = (axis: number): number => +(antennas > 1 && shape[axis] === antennas)
  return [...shape.keys()]
    .filter((axis) => shape[axis] > 1)
    .sort((a, b) => isStated(b) - isStated(a) || isOuter(a) - isOuter(b) || shape[a] - shape[b])
}

function chosenChannel(
  array: NumericArray,
  channel: number,
  expected: Expectation,
  name: string,
): Recognised | undefined {
  const fitAt = (axis: number, index: number): Recognised | undefined =>
    layoutOf(atIndex(array, axis, index), expected, name)
  const axis = antennaAxes(array, expected.antennas).find((other) => {
    const found = array.hasChannels ? undefined : fitAt(other, 0)
    return array.hasChannels || (found && !found.isLoose)
  })
  const count = axis === undefined ? 1 : array.shape[axis]
  if (channel >= count)
    throw new SettingError(
      `${expected.role}.channel`,
      `${name}: it has no channel ${channel}; the last is ${count - 1}`,
    )
  return axis === undefined ? layoutOf(array, expected, name) : fitAt(axis, channel)
}

function everyAntenna(array: NumericArray, expected: Expectation, name: string): Recognised[] | undefined {
  const { antennas } = expected
  for (const axis of antennaAxes(array, antennas).filter((other) => array.shape[other] === antennas)) {
    const fitAt = (antenna: number): Recognised | undefined =>
      layoutOf(atIndex(array, axis, antenna), expected, `${name}: antenna ${antenna}`)
    if (fitAt(0))
      return Array.from({ length: antennas }, (_, antenna) => ({ ...fitAt(antenna)!, said: undefined }))
  }
  return undefined
}

function fittingLayouts(array: NumericArray, expected: Expectation, name: string): Recognised[] | undefined {
  const { role, settings, antennas } = expected
  if (array.card) return cardLayouts(array, array.card, expected, name)
  if (settings.estimates) {
    const [reading] = readingsOf(array, expected)
    return reading && estimateLayouts(reading, expected, name)
  }
  const { channel } = settings[role]
  if (channel === undefined && antennas > 1) return everyAntenna(array, expected, name)
  const count = array.hasChannels ? array.shape[array.shape.length - 1] : 1
  if (channel === undefined && count > (array.complex ? 1 : 2)) {
    const orAll = role === 'rx' ? ', or state array.antennas to use them all' : ''
    throw new SettingError(`${role}.channel`, `${name}: it has ${count} channels; choose one, from 0${orAll}`)
  }
  const found =
    channel === undefined ? layoutOf(array, expected, name) : chosenChannel(array, channel, expected, name)
  return found && [found]
}

/** A layout for each antenna, or an InputError that begins with `name` and says what would fit. */
export function layoutsOf(array: NumericArray, expected: Expectation, name: string): Recognised[] {
  const layouts = fittingLayouts(array, expected, name)
  if (layouts) return layouts
  const { role, settings, antennas } = expected
  const { shape, complex } = array
  const held = `${name}: it holds ${sizeText(shape)}${shape.length > 0 ? ` ${complex ? 'complex' : 'real'} values` : ''}`
  const hasPairs = shape.includes(2) && !(array.hasChannels && settings[role].channel !== undefined)
  if (!complex && !hasPairs && settings[role].layout !== 'interleaved') {
    throw new SettingError(
      `${role}.layout`,
      `${held}, and ${whatFits(expected)}, with I and Q; if these alternate, set the layout to interleaved`,
    )
  }
  if (antennas > 1 && shape.length === 1)
    throw new SettingError(
      'rx.channels',
      `${held}, but ${whatFits(expected)}; if they take turns in a raw file, say so`,
    )
  throw new InputError(`${held}, but ${whatFits(expected)}`)
}
