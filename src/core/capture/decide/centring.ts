/** Samples of a full band fit either centring, but under the wrong one a delay between two samples turns half of the band against the other. */
import { fittedPart } from '../../frame/frame'
import { fastLength, fft, fftColumns } from '../../kernels/fft'
import { multiplyOuter } from '../../kernels/grid'
import { complexes, countOf, part, upload, withScratch, zeros } from '../../kernels/heap'
import { hann } from '../../kernels/spectrum'
import { energy, fillPhasors, multiplyConjugate } from '../../kernels/vector'
import { median } from '../../numeric/select'
import { rotateLines } from '../../waveform/ofdm'
import { dcRow } from '../../waveform/waveform'
import { gridOf, type Recorded, strongestCell, SURPRISE } from '../survey'
import type { Files, Pairing } from '../sync/pairing'
import { fitsNoWorse } from './judge'
import type { Proposal } from './reading'

/** A peak is looked for in this many steps a sample, which miss its top by 0.02 dB at most. */
const DELAY_STEPS = 16
const CLEARLY_HIGHER = 1.05
/** A peak with less of the energy at its velocity may be clutter, which peaks anyhow. */
const LONE_SHARE = 0.75
/** An echo on a whole sample shows nothing, so the strongest few velocities are asked. */
const VELOCITIES = 4

/** Whether some lone echo peaks clearly higher with the opposite `waveform.centred`, and none clearly lower. */
function fitsOtherCentring(recorded: Recorded): boolean {
  const { waveform } = recorded
  const rows = waveform.subcarriers
  return withScratch(() => {
    const spectra = fittedPart(recorded, gridOf(recorded))
    const lines = countOf(spectra) / rows
    multiplyConjugate(spectra, spectra, fittedPart(recorded, upload(recorded.transmitted)))
    multiplyOuter(spectra, spectra, fillPhasors(complexes(rows), 0, 0), hann(lines))
    fftColumns(spectra, 'forward', rows)
    const energies = Float64Array.from({ length: lines }, (_, line) =>
      energy(part(spectra, line * rows, rows)),
    )
    const floor = lines > 2 * VELOCITIES ? median(energies.slice()) : 0
    const peaksOf = (line: number): number[] =>
      [0, waveform.centred ? dcRow(waveform) : Math.ceil(rows / 2)].map((lowestRow) => {
        const padded = zeros(fastLength(DELAY_STEPS * rows))
        rotateLines(part(spectra, line * rows, rows), rows, lowestRow, part(padded, 0, rows))
        fft(padded, 'inverse')
        return strongestCell(padded).power
      })
    const votes = [...energies.keys()]
      .filter((line) => [1, lines - 1].every((step) => energies[line] >= energies[(line + step) % lines]))
      .sort((a, b) => energies[b] - energies[a])
      .slice(0, VELOCITIES)
      .map((line) => {
        const [stated, other] = peaksOf(line)
        const [low, high] = [Math.min(stated, other), Math.max(stated, other)]
        const isAlone = high > LONE_SHARE * rows * (energies[line] - floor)
        const byNoise = Math.sqrt(2 * SURPRISE * high * floor) + SURPRISE * floor
        return isAlone && high > CLEARLY_HIGHER * low + byNoise ? Math.sign(other - stated) : 0
      })
    return votes.includes(1) && !votes.includes(-1)
  })
}

/** A transmitted grid shows where DC lies. Transmitted samples that fill the band do not. */
export function* centring(
  { signals: { tx }, settings }: Files,
  { capture, frame, survey }: Pairing,
): Generator<Proposal> {
  if (tx.layout.kind === 'grid' || !fitsOtherCentring(capture.recorded(frame, survey.antenna))) return
  const centred = !capture.waveform.centred
  yield {
    waveform: { centred },
    isAllowed: centred && settings.tx.order === 'auto',
    isPreferred: fitsNoWorse,
    said: (isApplied) => [{ code: 'centred', file: tx.name, values: { centred, isApplied } }],
  }
}
