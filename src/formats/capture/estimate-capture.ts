import { isSplitBand } from '../../core/capture/checks'
import {
  dividedBy,
  hasOwnPhases,
  multipathRatio,
  onesWhere,
  packetFactors,
} from '../../core/capture/estimates'
import { toDb } from '../../core/numeric/decibels'
import { frameSamples } from '../../core/waveform/schedule'
import { dcRow, isUsedRow, sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import { SettingError, type CaptureSettings } from '../../shared/capture/settings'
import { counted, fixed, prefixed } from '../../shared/text/numbers'
import { quoted } from '../../shared/text/suggest'
import { sizeText, type NumericArray } from '../arrays/array'
import { Capture, type RawFrame, type Run } from './capture'
import { namedArray, type Signal } from './choose-array'
import { squeezed } from './complex-view'
import type { GridLayout } from './layout'
import { gridReader, isEmptyRow, type Orientation } from './orientation'
import { joined, scaled, swapped, unitGain } from './signals'

/** Weaker paths at the reference antenna make copies that are lost among the sidelobes. */
const LEAST_MULTIPATH = 0.003
const TIME_NAMES = /time|second|stamp|^t$/i

/** Channel estimates. A frame is as many packets as the waveform has symbols, and what was sent is all ones. */
export class EstimateCapture extends Capture {
  readonly warnings: string[] = []
  readonly decisions: string[] = []
  protected readonly runs: Run[]
  protected readonly usualFrames = 'all'
  private readonly readers: GridLayout['read'][]
  private readonly used: number[]
  private readonly usedRows: boolean[]
  private readonly times?: NumericArray
  private sent?: Float64Array

  constructor(rx: Signal, waveform: Waveform, settings: CaptureSettings) {
    super(rx, waveform, settings)
    const layout = rx.layout as GridLayout
    const orientation = this.orient(layout)
    const { rows } = (orientation.skipsDc && layout.aroundDc) || layout
    const stored = new Set(rows)
    this.runs = [{ first: 0, count: layout.frames }]
    this.readers = rx.layouts.map((each) => gridReader(each as GridLayout, orientation, 'rx', waveform))
    this.usedRows = Array.from({ length: waveform.subcarriers }, (_, row) =>
      rows.length === waveform.subcarriers
        ? isUsedRow(waveform, row)
        : stored.has(row) && !(waveform.dcNull && row === dcRow(waveform)),
    )
    this.used = this.chooseAntennas()
    this.times = this.chooseTimes()
    this.checkReference()
  }

  read(index: number): RawFrame {
    const { waveform, settings, rx } = this
    const { referenceAntenna } = settings
    const rows = waveform.subcarriers
    const gridOf = (antenna: number): Float64Array => {
      const grid = this.readers[antenna](index)
      return settings.swapIq ? swapped(grid) : grid
    }
    const stored = this.used.map(gridOf)
    const reference = referenceAntenna === undefined ? undefined : scaled(gridOf(referenceAntenna))
    const divisor =
      reference && stored.length > 1 && reference.some(Boolean) ? this.factorsOf(stored) : reference
    const ones = onesWhere(reference ? [...stored, reference] : stored, this.usedRows)
    if (!this.sent?.every((value, cell) => value === ones[cell])) this.sent = ones
    const grids = stored.map((grid) => dividedBy(grid, divisor ?? ones, ones))
    const times = this.timesOf(index)
    const hasOthers = rx.layouts.length > 1
    const ownPhases = `${rx.name}: each packet has a phase of its own, which spreads every path over all velocities. ${hasOthers ? `Use --reference-antenna ${this.used[0] === 0 && this.used.length === 1 ? 1 : 0}.` : '--reference-antenna removes it, given a second antenna.'}`
    return {
      index,
      timeS: times[0],
      transmitted: this.sent,
      packetTimesS: times.map((time) => time - times[0]),
      warnings: !divisor && hasOwnPhases(grids[0], rows) ? [ownPhases] : [],
      received: { grid: joined(grids) },
      ...(grids.length > 1 && { antennas: grids.length }),
      damage: ones.some(Boolean) ? undefined : `${rx.name}: every estimate of the frame is zero or NaN`,
    }
  }

  /** The reference antenna goes first, and all are brought to one scale. */
  private factorsOf(grids: Float64Array[]): Float64Array {
    const { referenceAntenna = 0 } = this.settings
    const gain = unitGain(grids[referenceAntenna])
    const ordered = [grids[referenceAntenna], ...grids.filter((_, antenna) => antenna !== referenceAntenna)]
    return packetFactors(
      ordered.map((grid) => scaled(grid.slice(), gain)),
      this.waveform.subcarriers,
    )
  }

  /** One antenna is divided by all of the reference's channel, and 1 / (1 + path) is a series of further paths. */
  private checkReference(): void {
    const { referenceAntenna } = this.settings
    if (referenceAntenna === undefined || this.used.length > 1) return
    const reference = scaled(this.readers[referenceAntenna](0))
    if (!reference.some(Boolean)) return
    const ratio = multipathRatio(reference, onesWhere([reference], this.usedRows), this.waveform.subcarriers)
    if (!(ratio > LEAST_MULTIPATH)) return
    this.warnings.push(
      `${this.rx.name}: the reference antenna has further paths, together at ${fixed(toDb(ratio), 0)} dB against its strongest. Dividing by it repeats every echo at their ranges beyond it, so such detections may be no targets. With array.antennas they are not repeated.`,
    )
  }

  private orient(layout: GridLayout): Orientation {
    const { subcarriers, centred, dcNull } = this.waveform
    const { order } = this.settings.rx
    const first = scaled(layout.read(0))
    const isWhole = layout.rows.length === subcarriers
    const isFft = isWhole && (order === 'auto' ? isSplitBand(first, subcarriers) : order === 'fft')
    if (isFft && order === 'auto')
      this.decisions.push(
        `${this.rx.name}: its subcarriers are read in FFT order, with DC first. --rx-order states it.`,
      )
    const skipsDc = dcNull && !isEmptyRow(first, subcarriers, dcRow(this.waveform))
    if (layout.aroundDc && !dcNull && !isEmptyRow(first, subcarriers, dcRow(this.waveform)))
      this.warnings.push(
        `${this.rx.name}: its ${layout.rows.length} subcarriers are taken to run through DC. Most standards skip it, and the wrong reading makes ghosts. Set waveform.dcNull to true. If they do run through it, give --first-subcarrier.`,
      )
    return { centred, skipsDc, fftOrder: { rx: isFft, tx: false } }
  }

  private chooseAntennas(): number[] {
    const { name, layouts, antennas } = this.rx
    const { rx, referenceAntenna } = this.settings
    if (rx.channel === undefined && antennas > 1) return [...layouts.keys()]
    const antenna = rx.channel ?? (referenceAntenna === 0 && layouts.length > 1 ? 1 : 0)
    if (antenna === referenceAntenna)
      throw new SettingError(
        'referenceAntenna',
        `${name}: antenna ${antenna} divided by itself leaves nothing; it takes two antennas`,
      )
    if (rx.channel === undefined && layouts.length > 1) {
      this.decisions.push(
        `${name}: antenna ${antenna} of ${layouts.length} is used. --rx-channel chooses another, and array.antennas takes them all.`,
      )
    }
    return [antenna]
  }

  private chooseTimes(): NumericArray | undefined {
    const { recording, layout, name } = this.rx
    const { times, intervalS } = this.settings
    if (times !== undefined && intervalS !== undefined)
      throw new SettingError('intervalS', "give the packets' interval or their times, not both")
    if (intervalS !== undefined) return undefined
    const fits = (array: NumericArray): boolean =>
      !array.complex && squeezed(array).shape.join() === `${layout.packets}`
    if (times !== undefined) {
      const array = namedArray(recording, times, 'times')
      if (fits(array)) return squeezed(array)
      throw new SettingError(
        'times',
        `${recording.path}: ${quoted(times)} holds ${sizeText(array.shape)}${array.complex ? ' complex' : ''} values, but there are ${counted(layout.packets!, 'packet')}`,
      )
    }
    const likely = recording.arrays.filter((array) => fits(array) && TIME_NAMES.test(array.name))
    if (likely.length === 1) {
      this.decisions.push(
        `${recording.path}: ${quoted(likely[0].name)} is taken as the packets' times in seconds. --times or --interval overrides it.`,
      )
      return squeezed(likely[0])
    }
    this.warnings.push(
      `${name}: nothing gives the packets' times, so they are taken to be one symbol, ${prefixed(this.symbolSeconds(), 's')}, apart. Velocities are wrong unless they are: give --interval or --times.`,
    )
    return undefined
  }

  private symbolSeconds(): number {
    return frameSamples(this.waveform) / (this.waveform.symbols * sampleRateHz(this.waveform))
  }

  /** A frame's packets' times, from the file's first packet. */
  private timesOf(index: number): Float64Array {
    const { symbols } = this.waveform
    const first = index * symbols
    const interval = this.settings.intervalS ?? this.symbolSeconds()
    if (!this.times) return Float64Array.from({ length: symbols }, (_, packet) => (first + packet) * interval)
    const [origin] = this.times.read([[0, 1]])
    const stored = this.times.read([[first, symbols]])
    const times = Float64Array.from({ length: symbols }, (_, packet) => stored[2 * packet] - origin)
    const fail = (cause: string): never => {
      throw new SettingError('times', `${this.rx.recording.path}: ${quoted(this.times!.name)}: ${cause}`)
    }
    const fault = times.findIndex((time, packet) => !Number.isFinite(time) || time < times[packet - 1])
    if (fault >= 0)
      fail(
        `the time of packet ${first + fault} (counting from 0) is ${stored[2 * fault]}, and times must rise`,
      )
    const seconds = times[symbols - 1] - times[0]
    if (symbols > 1 && seconds === 0)
      fail(`packets ${first} to ${first + symbols - 1} all have the same time`)
    if (seconds >= 10 * symbols || (symbols > 4 && seconds >= symbols - 1 && times.every(Number.isInteger)))
      fail(
        `the packets would be ${prefixed(seconds / (symbols - 1), 's')} apart; the times must be in seconds`,
      )
    return times
  }
}
