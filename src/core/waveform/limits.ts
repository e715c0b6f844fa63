import { MOST_ANTENNAS } from '../geometry/array'

export const LIMITS = {
  subcarriers: 8192,
  symbols: 8192,
  cells: 2 ** 25,
  targets: 256,
  antennas: MOST_ANTENNAS,
  trials: 1e7,
  /** Cells of a map after zero padding. */
  paddedCells: 2 ** 25,
} as const
