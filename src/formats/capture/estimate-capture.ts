import { cleanEstimates } from '../../core/capture/cards/clean'
import { evenTimes, prefersEven } from '../../core/capture/cards/packet-times'
import { multipathRatio } from '../../core/capture/cards/still-channel'
import { isWideWifi } from '../../core/capture/cards/wifi'
import { isSplitBand } from '../../core/capture/checks'
import { dividedBy } from '../../core/capture/estimates'
import { toDb } from '../../core/numeric/decibels'
import { dcRow, isUsedRow, type Waveform } from '../../core/waveform/waveform'
import { SettingError, type CaptureSettings } from '../../shared/capture/settings'
import { fixed } from '../../shared/text/numbers'
import { Capture, type RawFrame, type Run } from './capture'
import { type CleanedFrame, cleaningDecisions } from './card-notes'
import type { Signal } from './choose-array'
import { packetTimes, type PacketTimes } from './estimate-times'
import type { GridLayout } from './layout'
import { gridReader, isEmptyRow, type Orientation } from './orientation'
import { joined, scaled, swapped, unitGain } from './signals'

/** Weaker paths at the reference antenna make copies that are lost among the sidelobes. */
const LEAST_MULTIPATH = 0.003
/** An antenna with less than this share of the strongest one's power is taken not to be connected. */
const LEAST_POWER = 0.01
/** What cleaning does is counted on opening, in the frames that make up so many estimates. */
const COUNTED_CELLS = 2 ** 19

/** Channel estimates. A frame is as many packets as the waveform has symbols, and what was sent is all ones. */
export class EstimateCapture extends Capture {
  readonly warnings: string[] = []
  readonly decisions: string[] = []
  protected readonly runs: Run[]
  protected readonly usualFrames = 'all'
  private readonly readers: GridLayout['read'][]
  private readonly usedRows: boolean[]
  private readonly times: PacketTimes
  private readonly used: number[]
  /** The antenna that shows what each packet has of its own, where packets have. */
  private readonly reference?: number
  private readonly counted = new Map<number, CleanedFrame>()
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
    const { first } = this.selection()
    this.times = packetTimes(rx, waveform, settings, first)
    this.warnings.push(...this.times.warnings)
    this.decisions.push(...this.times.decisions)
    const connected = this.connectedAntennas(first)
    this.used = this.chooseAntennas(connected)
    this.reference = settings.referenceAntenna ?? this.chooseReference(connected, first)
    this.count()
    this.checkReference(first)
  }

  read(index: number): RawFrame {
    const { rx } = this
    const { grids, ones, timesS } = this.counted.get(index) ?? this.cleaned(index)
    if (!this.sent?.every((value, cell) => value === ones[cell])) this.sent = ones
    const received = this.used.map((_, at) => dividedBy(grids[at], this.divides() ? grids[1] : ones, ones))
    const stamped = this.times.of(index)
    const isEmpty = !ones.some(Boolean) && 'every estimate of the frame is zero or NaN'
    const fault = typeof stamped === 'string' ? stamped : isEmpty
    return {
      index,
      timeS: timesS[0],
      transmitted: this.sent,
      packetTimesS: timesS.map((time) => time - timesS[0]),
      received: { grid: joined(received) },
      ...(received.length > 1 && { antennas: received.length }),
      damage: fault ? `${rx.name}: ${fault}` : undefined,
    }
  }

  /** One antenna is divided by the whole channel of a reference that the user has named. */
  private divides(): boolean {
    return this.used.length === 1 && this.settings.referenceAntenna !== undefined
  }

  private gridsOf(antennas: number[], index: number): Float64Array[] {
    const grids = antennas.map((antenna) => this.readers[antenna](index))
    const gain = Math.min(...grids.filter((grid) => grid.some(Boolean)).map(unitGain), 2 ** 1000)
    return grids.map((grid) => scaled(this.settings.swapIq ? swapped(grid) : grid, gain))
  }

  /** The antennas in use come first, and then the reference. */
  private cleaned(index: number): CleanedFrame {
    const { used, reference = used[0], waveform, usedRows } = this
    const antennas = [...new Set([...used, reference])]
    const estimates = {
      usedRows,
      grids: this.gridsOf(antennas, index),
      reference: antennas.indexOf(reference),
      anchor: antennas.indexOf(this.settings.referenceAntenna ?? used[0]),
      hasOwnPhases: this.reference !== undefined,
      isArray: used.length > 1,
      mayBeTurned: isWideWifi(waveform),
    }
    const under = (timesS: Float64Array, isRetimed: boolean): CleanedFrame => ({
      ...cleanEstimates({ ...estimates, timesS }),
      isRetimed,
    })
    const times = this.times.of(index)
    // A damaged frame that is kept takes its packets a millisecond apart.
    if (typeof times === 'string')
      return under(
        new Float64Array(waveform.symbols).map((_, packet) => packet / 1e3),
        false,
      )
    const [stamped, even] = [under(times, false), evenTimes(times)]
    const retimed = even && under(even, true)
    return retimed && prefersEven(stamped, retimed) ? retimed : stamped
  }

  private count(): void {
    const { rx, waveform, counted } = this
    const cells = waveform.subcarriers * waveform.symbols * (this.used.length + 1)
    for (const index of this.selectedIndices()) {
      if (!counted.has(index)) counted.set(index, this.cleaned(index))
      if (counted.size * cells >= COUNTED_CELLS) break
    }
    const isPart = counted.size < this.selection().count
    this.decisions.push(...cleaningDecisions(rx.name, [...counted.values()], isPart, waveform))
  }

  /** 1 / (1 + path) is a series of further paths. */
  private checkReference(first: number): void {
    if (!this.divides()) return
    const ratio = multipathRatio(this.counted.get(first)!.grids[1], this.waveform.subcarriers)
    if (!(ratio > LEAST_MULTIPATH)) return
    this.warnings.push(
      `${this.rx.name}: the reference antenna has further paths, together at ${fixed(toDb(ratio), 0)} dB against its strongest. Dividing by it repeats every echo at their ranges beyond it, so such detections may be no targets. Without --reference-antenna they are not repeated.`,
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

  private connectedAntennas(first: number): number[] {
    const antennas = [...this.readers.keys()]
    if (antennas.length === 1) return antennas
    const powers = this.gridsOf(antennas, first).map((grid) =>
      grid.reduce(
        (total, value, index) => total + +this.usedRows[(index >> 1) % this.usedRows.length] * value ** 2,
        0,
      ),
    )
    const least = LEAST_POWER * Math.max(...powers)
    return antennas.filter((antenna) => powers[antenna] >= least)
  }

  private chooseAntennas(connected: number[]): number[] {
    const { name, layouts, antennas, array } = this.rx
    const { rx, referenceAntenna } = this.settings
    if (rx.channel === undefined && antennas > 1) return [...layouts.keys()]
    const isFit = (antenna: number): boolean =>
      antenna !== referenceAntenna && (!array.card || connected.includes(antenna))
    const antenna = rx.channel ?? [...layouts.keys()].find(isFit) ?? 0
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

  /** Against a second antenna, a mover shows even at the range of the still paths. */
  private chooseReference(connected: number[], first: number): number | undefined {
    const { rx, used } = this
    const alone = rx.array.card ? undefined : this.cleaned(first)
    if (alone && !alone.hasOwnPhases) return void this.counted.set(first, alone)
    const other = used.length > 1 ? undefined : connected.find((antenna) => antenna !== used[0])
    if (other !== undefined)
      this.decisions.push(
        `${rx.name}: antenna ${other} shows what each packet has of its own. --reference-antenna names another, and divides by it.`,
      )
    return other ?? used[0]
  }
}
