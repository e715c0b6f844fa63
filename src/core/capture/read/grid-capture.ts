import type { Diagnostic } from '../../diagnostics/catalogue'
import { sampleRateHz, type Waveform } from '../../waveform/waveform'
import type { CaptureSettings } from '../settings'
import { type GridLayout, NotFiniteError, type Signals } from '../signal'
import { Capture, type RawFrame, type Run } from './capture'
import { gridReader, type Orientation } from './orientation'
import { joined, swapped, withoutSymbolPhase } from './signals'
import type { Transmission } from './transmission'

/** Frames that someone else has demodulated. */
export class GridCapture extends Capture {
  protected readonly runs: Run[]
  protected readonly usualFrames = 'all'

  constructor(
    { rx, tx }: Signals,
    waveform: Waveform,
    settings: CaptureSettings,
    private readonly orientation: Orientation,
    private readonly transmission: Transmission,
  ) {
    super(rx, waveform, settings)
    this.runs = [{ first: 0, count: rx.layout.frames! }]
    this.checkPairing(tx, transmission.frames.count)
  }

  read(index: number): RawFrame {
    const { waveform, settings } = this
    let damage: Diagnostic | undefined
    const grids = this.channels().map((channel) => {
      try {
        return gridReader(this.rx.layouts[channel] as GridLayout, this.orientation, 'rx', waveform)(index)
      } catch (error) {
        if (!(error instanceof NotFiniteError)) throw error
        damage ??= error.damage
        return new Float64Array(2 * waveform.subcarriers * waveform.symbols)
      }
    })
    const grid = settings.swapIq ? swapped(joined(grids)) : joined(grids)
    return {
      index,
      timeS: (index * (this.statedPeriod() ?? this.frameLength())) / sampleRateHz(waveform),
      ...this.transmission.frame(index),
      received: { grid: this.orientation.holdsPhase ? withoutSymbolPhase(grid, waveform) : grid },
      ...(grids.length > 1 && { antennas: grids.length }),
      damage,
    }
  }
}
