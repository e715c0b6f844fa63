/** What limits a result: the floor that each cause sets, with what was measured of the radio. */
import { counted, fixed, prefixed, significant } from '../../core/messages/numbers'
import type { Calibration, FrameResult, Limit } from '../../core/results/frame-result'
import { interfererText, type LimitRow, toldApart } from './interferers'
import type { Table } from './table'

export const limitsTitle = (label: string): string => `What limits ${label}`

const CAUSE_TITLES: Record<Limit['cause'], string> = {
  noise: 'Noise',
  prefix: 'Short prefix',
  qam: 'QAM',
  ground: 'Ground',
  amplifier: 'Amplifier',
  ripple: 'Ripple',
  image: 'I/Q image',
  dc: 'DC offset',
  phaseNoise: 'Phase noise',
  clock: 'Clock offset',
  tone: 'Tone',
  clicks: 'Clicks',
  gainStep: 'Gain step',
  otherCell: 'Another transmitter',
  unexplained: 'Unexplained',
}

function measuredText(cause: Limit['cause'], calibration: Calibration, floor: string): string | undefined {
  const {
    distortionDb,
    rippleDb,
    imageDb,
    dcDb,
    phaseNoiseRad,
    linewidthHz = 0,
    oscillators = 2,
    clockPpm,
  } = calibration
  const texts: Partial<Record<Limit['cause'], string>> = {
    amplifier: `${fixed(distortionDb, 1)} dB down`,
    ripple: `±${significant(rippleDb, 2)} dB`,
    image: `${fixed(imageDb, 1)} dB down`,
    dc: `${fixed(dcDb, 1)} dB over ${floor}`,
    phaseNoise: `${significant(phaseNoiseRad, 2)} rad, ${prefixed(linewidthHz, 'Hz', 2)}, ${counted(oscillators, 'oscillator')}`,
    clock: `${significant(clockPpm)} ppm`,
  }
  return texts[cause]
}

/** Whether a method has warned that what it leaves is not noise. Its limits then count from that residual. */
export function isMisfit({ diagnostics }: FrameResult, label: string): boolean {
  return diagnostics.some(({ code, methods }) => code === 'not-noise' && methods?.includes(label))
}

/** What a method's limits are measured against. */
export function floorName(frame: FrameResult, label: string): string {
  return isMisfit(frame, label) ? 'residual' : 'noise'
}

/** Highest floor first, with the rows of one cause together. */
export function limitRows(frame: FrameResult, label: string): LimitRow[] {
  const { limits = [], calibration = {} } = frame.methods[label]
  const titles = { ...CAUSE_TITLES, ...(isMisfit(frame, label) && { noise: 'Residual, not noise' }) }
  const rows = limits.map((limit) => ({
    ...limit,
    title: titles[limit.cause],
    measured: interfererText(limit) ?? measuredText(limit.cause, calibration, floorName(frame, label)),
  }))
  const highestDb = (own: LimitRow[]): number => Math.max(...own.map(({ beforeDb }) => beforeDb))
  return [...new Set(rows.map(({ cause }) => cause))]
    .map((cause) => toldApart(rows.filter((row) => row.cause === cause)))
    .sort((a, b) => highestDb(b) - highestDb(a))
    .flat()
}

/** The labels of the methods that measured the frame's limits. */
export function measuringLabels({ methods }: FrameResult): string[] {
  return Object.keys(methods).filter((label) => methods[label].limits?.length)
}

export function limitTable(frame: FrameResult, label: string): Table {
  const floor = floorName(frame, label)
  return {
    title: limitsTitle(label),
    columns: [
      { title: 'Cause', isText: true },
      {
        title: 'Before',
        unit: 'dB',
        decimals: 1,
        help: `The floor that this cause alone sets when nothing is fitted, over the ${floor}.`,
      },
      { title: 'After', unit: 'dB', decimals: 1, help: `What the fit leaves of it, over the ${floor}.` },
      { title: 'Measured', isText: true },
    ],
    rows: limitRows(frame, label).map(({ title, beforeDb, afterDb, measured = '' }) => [
      title,
      beforeDb,
      afterDb,
      measured,
    ]),
  }
}
