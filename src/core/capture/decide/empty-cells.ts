/** Judges from what was received whether nothing, or something unknown, was sent where the transmitted grid is zero. */
import { upload, withScratch } from '../../kernels/heap'
import { takeWindows, toGrid } from '../../waveform/ofdm'
import { bandOf, type EmptyCells, resourceMapOf } from '../../waveform/resource-map'
import { dcRow } from '../../waveform/waveform'
import { median } from '../../numeric/select'
import { wrap } from '../../numeric/scalar'
import type { Recorded, Survey } from '../survey'

/** The share of the strongest path's power that other paths and a radio's flaws may leak into silent cells. */
const LEAKAGE = 0.03

/** Nothing, if the band has no empty cells but DC. */
export function judgeEmptyCells(recorded: Recorded, survey: Survey): EmptyCells | undefined {
  const { waveform, received, skipSymbols } = recorded
  const { subcarriers: rows, cpSamples, symbols } = waveform
  const delay = wrap(survey.delay, -Math.min(cpSamples, rows / 8), rows)
  return withScratch(() => {
    const sent = upload(recorded.transmitted)
    const band = bandOf(sent, rows)
    const { known } = resourceMapOf(sent, band, 'silent')
    // A window that follows the strongest path keeps that path's own interference out of the empty cells.
    const grid =
      'grid' in received
        ? received.grid
        : toGrid(waveform, takeWindows(waveform, upload(received.samples), Math.round(delay - cpSamples / 3)))
    const [counts, energies] = [
      [0, 0],
      [0, 0],
    ]
    let sentEnergy = 0
    for (let symbol = skipSymbols; symbol < symbols; symbol++) {
      for (let row = band.first; row < band.first + band.count; row++) {
        const cell = symbol * rows + row
        if (row === dcRow(waveform)) continue
        counts[known[cell]]++
        energies[known[cell]] += grid[2 * cell] ** 2 + grid[2 * cell + 1] ** 2
        sentEnergy += sent[2 * cell] ** 2 + sent[2 * cell + 1] ** 2
      }
    }
    if (counts[0] === 0) return undefined
    const [inEmpty, inKnown] = energies.map((total, index) => total / counts[index])
    // A profile's peak is the path's power over that of a sent cell, and its floor the noise over a symbol's energy.
    const [peaks, floors] = [
      new Float64Array(survey.profiles.length),
      new Float64Array(survey.profiles.length),
    ]
    survey.profiles.forEach(({ power }, index) => {
      peaks[index] = power[survey.delay]
      floors[index] = median(Float64Array.from(power)) / Math.LN2
    })
    const path = (Math.max(0, median(peaks) - median(floors)) * sentEnergy) / counts[1]
    const noise = Math.min((median(floors) * sentEnergy) / floors.length, inKnown - path)
    const late = 'grid' in received ? Math.max(0, delay - cpSamples, -delay) / rows : 0
    const leak = LEAKAGE + (2 * late) / (1 - late) ** 2 + ((Math.PI * survey.dopplerBin) / symbols) ** 2
    const doubt = 0.25 + 5 / Math.sqrt(Math.min(...counts))
    const isFilled = inEmpty > (1 + doubt) * noise + leak * path
    const isLikeKnown = inKnown - inEmpty < path / 2 && path > (10 * inKnown) / Math.sqrt(Math.min(...counts))
    return isFilled || isLikeKnown ? 'unknown' : 'silent'
  })
}
