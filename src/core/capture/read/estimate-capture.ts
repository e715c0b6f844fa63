import type { Diagnostic } from '../../diagnostics/catalogue'
import { toDb } from '../../numeric/decibels'
import { dcRow, isUsedRow, type Waveform } from '../../waveform/waveform'
import { cleanEstimates } from '../cards/clean'
import { type CleanedFrame, cleaningNotes } from '../cards/notes'
import { evenTimes, prefersEven } from '../cards/packet-times'
import { multipathRatio } from '../cards/still-channel'
import { isWideWifi } from '../cards/wifi'
import { isSplitBand } from '../checks/contents'
import { type CaptureSettings, SettingError } from '../settings'
import type { GridLayout, Signal } from '../signal'
import { Capture, type RawFrame, type Run } from './capture'
import { dividedBy } from './estimates'
import { gridReader, isEmptyRow, type Orientation } from './orientation'
import { joined, scaled, swapped, unitGain } from './signals'

/** Weaker paths at the reference antenna make copies that are lost among the sidelobes. */
const LEAST_MULTIPATH = 0.003
/** An antenna with less than this share of the strongest one's power is taken not to be connected. */
const LEAST_POWER = 0.01
/** What cleaning does is counted on opening, in the frames that make up so many estimates. */
const COUNTED_CELLS = 2 ** 19

export interface PacketTimes {
  /** A frame's, from the file's first packet, or what is wrong with a log's. */
  of(frame: number): Float64Array | Diagnostic
  diagnostics: Diagnostic[]
}

export interface EstimateSignal extends Signal {
  /** It is a Wi-Fi card's own log. */
  isLog: boolean
  /** They are checked on the first frame that is wanted. */
  timesFrom(firstFrame: number): PacketTimes
}

/** Channel estimates. A frame is as many packets as the waveform has symbols, and what was sent is all ones. */
export class EstimateCapture extends Capture {
  readonly diagnostics: Diagnostic[] = []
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

  constructor(
    override readonly rx: EstimateSignal,
    waveform: Waveform,
    settings: CaptureSettings,
  ) {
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
    this.times = rx.timesFrom(first)
    this.diagnostics.push(...this.times.diagnostics)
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
    const empty: Diagnostic | undefined = ones.some(Boolean) ? undefined : { code: 'no-estimates' }
    const fault = stamped instanceof Float64Array ? empty : stamped
    return {
      index,
      timeS: timesS[0],
      transmitted: this.sent,
      packetTimesS: timesS.map((time) => time - timesS[0]),
      received: { grid: joined(received) },
      ...(received.length > 1 && { antennas: received.length }),
      damage: fault && { ...fault, file: rx.name },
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
    if (!(times instanceof Float64Array))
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
    this.diagnostics.push(...cleaningNotes(rx.name, [...counted.values()], isPart, waveform))
  }

  /** 1 / (1 + path) is a series of further paths. */
  private checkReference(first: number): void {
    if (!this.divides()) return
    const ratio = multipathRatio(this.counted.get(first)!.grids[1], this.waveform.subcarriers)
    if (!(ratio > LEAST_MULTIPATH)) return
    this.diagnostics.push({ code: 'divisor-paths', file: this.rx.name, values: { levelDb: toDb(ratio) } })
  }

  private orient(layout: GridLayout): Orientation {
    const { subcarriers, centred, dcNull } = this.waveform
    const { order } = this.settings.rx
    const first = scaled(layout.read(0))
    const isWhole = layout.rows.length === subcarriers
    const isFft = isWhole && (order === 'auto' ? isSplitBand(first, subcarriers) : order === 'fft')
    if (isFft && order === 'auto')
      this.diagnostics.push({ code: 'fft-order', file: this.rx.name, values: { role: 'rx' } })
    const skipsDc = dcNull && !isEmptyRow(first, subcarriers, dcRow(this.waveform))
    if (layout.aroundDc && !dcNull && !isEmptyRow(first, subcarriers, dcRow(this.waveform)))
      this.diagnostics.push({
        code: 'rows-through-dc',
        file: this.rx.name,
        values: { rows: layout.rows.length },
      })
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
    const { name, layouts, antennas, isLog } = this.rx
    const { rx, referenceAntenna } = this.settings
    if (rx.channel === undefined && antennas > 1) return [...layouts.keys()]
    const isFit = (antenna: number): boolean =>
      antenna !== referenceAntenna && (!isLog || connected.includes(antenna))
    const antenna = rx.channel ?? [...layouts.keys()].find(isFit) ?? 0
    if (antenna === referenceAntenna)
      throw new SettingError(
        'referenceAntenna',
        `${name}: antenna ${antenna} divided by itself leaves nothing; it takes two antennas`,
      )
    if (rx.channel === undefined && layouts.length > 1)
      this.diagnostics.push({
        code: 'antenna-used',
        file: name,
        values: { antenna, antennas: layouts.length },
      })
    return [antenna]
  }

  /** Against a second antenna, a mover shows even at the range of the still paths. */
  private chooseReference(connected: number[], first: number): number | undefined {
    const { rx, used } = this
    const alone = rx.isLog ? undefined : this.cleaned(first)
    if (alone && !alone.hasOwnPhases) return void this.counted.set(first, alone)
    const other = used.length > 1 ? undefined : connected.find((antenna) => antenna !== used[0])
    if (other !== undefined)
      this.diagnostics.push({ code: 'reference-antenna', file: rx.name, values: { antenna: other } })
    return other ?? used[0]
  }
}
