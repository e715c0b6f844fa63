import { range } from './numbers'

export const panel = (rows, columns, spacing = 0.5) =>
  range(rows * columns).map((at) => [0, spacing * (at % columns), spacing * Math.floor(at / columns)])

export const circle = (count, radius) =>
  range(count).map((at) => [Math.cos, Math.sin, () => 0].map((of) => radius * of((2 * Math.PI * at) / count)))
