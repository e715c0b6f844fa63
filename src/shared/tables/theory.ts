import { apertureOf } from '../../core/geometry/aperture'
import type { Scenario } from '../../core/scenario/scenario'
import { predict, targetBounds } from '../../core/theory/predict'
import type { Table } from './table'

/** One row: the received frame's SINR, and the floor of its map with the three terms. */
export function floorTable(scenario: Scenario): Table {
  const { sinrDb, asymptoticSinrDb, sidelobeFloorDb, floorTermsDb } = predict(scenario)
  const { modulation, interference, noise } = floorTermsDb
  const columns = [
    { title: 'SINR', help: 'Of the received grid.' },
    { title: 'Asymptotic SINR', help: 'The limit for many symbols.' },
    { title: 'Floor', help: 'The mean sidelobe level over the noise: the sum of the next three.' },
    { title: 'Modulation', help: 'From symbols that vary in power. No prefix removes it.' },
    { title: 'ISI and ICI', help: 'From echoes past the prefix.' },
    { title: 'Noise', help: 'Thermal noise, which is the reference level.' },
  ]
  return {
    title: 'Predicted SINR and floor',
    columns: columns.map((column) => ({ ...column, unit: 'dB', decimals: 2 })),
    rows: [[sinrDb, asymptoticSinrDb, sidelobeFloorDb, modulation, interference, noise]],
  }
}

const ANGLE_BOUNDS = {
  azimuthDeg: { title: 'Azimuth CRB', key: 'crbAzimuthDeg' },
  elevationDeg: { title: 'Elevation CRB', key: 'crbElevationDeg' },
} as const

/** A row for each target. */
export function targetTheoryTable(scenario: Scenario, bounds = targetBounds(scenario)): Table {
  const angles = apertureOf(scenario).angles.map((angle) => ANGLE_BOUNDS[angle])
  const decibels = { unit: 'dB', decimals: 2 }
  return {
    title: 'Predicted for each target',
    columns: [
      { title: 'Target', isText: true },
      { title: 'Tap', decimals: 0, help: 'The delay in whole samples.' },
      { title: 'Excess', decimals: 3, help: 'The share of the FFT window that earlier symbols fill.' },
      { title: 'SNR', ...decibels, help: 'For each resource element.' },
      {
        title: 'Peak to floor',
        ...decibels,
        help: "On the received map, with the detector's window, at the target's own place. The nearest cell may be lower.",
      },
      { title: 'Loss', ...decibels, help: 'What a sufficient prefix would add to that ratio.' },
      { title: 'PSLR', ...decibels, help: 'The highest sidelobe over the peak.' },
      { title: 'Range CRB', unit: 'm', help: 'No unbiased receiver has a smaller deviation.' },
      { title: 'Velocity CRB', unit: 'm/s', help: 'No unbiased receiver has a smaller deviation.' },
      ...angles.map(({ title }) => ({
        title,
        unit: '°',
        help: 'No unbiased receiver has a smaller deviation.',
      })),
    ],
    rows: predict(scenario).targets.map((target, index) => [
      scenario.targets[index].name || `Target ${index + 1}`,
      target.delayTap,
      target.excess,
      target.snrDb,
      target.peakToFloorDb,
      target.lossDb,
      target.pslrDb,
      bounds[index]?.crbRangeM,
      bounds[index]?.crbVelocityMps,
      ...angles.map(({ key }) => bounds[index]?.[key]),
    ]),
  }
}
