/** What a fit's inverse normal matrix says of each echo. */
import { Matrix } from 'ml-matrix'
import { type Direction, freedomOf, loneCovariance, type TurnCovariance } from '../../geometry/direction'
import { type Complex, minus, plus, powerOf } from '../../numeric/complex'
import { trySolve } from '../../numeric/complex-matrix'
import type { Uncertainty } from '../method'
import type { Fit } from './joint-fit'

export type Covariance = Pick<Fit, 'echoes' | 'inverse'>

/** What a wavefront's departure from a plane adds to the covariance of its direction, as noise of that power would. */
function wavefrontCovariance(direction: Direction, wavefront: Complex[]): TurnCovariance {
  const plane = powerOf(wavefront.reduce(plus)) / wavefront.length ** 2
  const spare = wavefront.length - 1 - freedomOf(direction.aperture) / 2
  return loneCovariance(direction, Math.max(0, 1 - plane) / (plane * spare))
}

export function uncertaintyOf(
  { echoes, inverse }: Covariance,
  index: number,
  noisePower: number,
): Uncertainty {
  const parameters = inverse.rows / echoes.length
  const [delay, doppler, ...turns] = Array.from(
    { length: parameters - 2 },
    (_, axis) => parameters * index + 2 + axis,
  )
  const { direction, wavefront } = echoes[index]
  const bent = direction && wavefront && wavefrontCovariance(direction, wavefront)
  return {
    ...(direction && {
      turn: turns.map((row, i) =>
        turns.map((column, j) => (inverse.get(row, column) * noisePower) / 2 + (bent?.[i][j] ?? 0)),
      ),
    }),
    delayStd: Math.sqrt((inverse.get(delay, delay) * noisePower) / 2),
    dopplerStd: Math.sqrt((inverse.get(doppler, doppler) * noisePower) / 2),
    correlation:
      inverse.get(delay, doppler) / Math.sqrt(inverse.get(delay, delay) * inverse.get(doppler, doppler)),
  }
}

/** How much the cost would rise without an echo, were the others free to move, on the linear model. */
export function worthOf({ echoes, inverse }: Covariance, index: number): number {
  const parameters = inverse.rows / echoes.length
  const [first, last] = [parameters * index, parameters * (index + 1) - 1]
  const { re, im } = echoes[index].amplitude
  const amplitude = Matrix.zeros(parameters, 1).set(0, 0, re).set(1, 0, im)
  const weighted = trySolve(inverse.subMatrix(first, last, first, last), amplitude)
  return weighted ? re * weighted.get(0, 0) + im * weighted.get(1, 0) : 0
}

/** The same fit with an echo held at no amplitude, on the linear model. The others move to make up for it. */
export function withoutEcho({ echoes, inverse }: Covariance, index: number): Covariance | undefined {
  const parameters = inverse.rows / echoes.length
  const [first, last] = [parameters * index, parameters * (index + 1) - 1]
  const rows = inverse.subMatrix(first, last, 0, inverse.columns - 1)
  const response = trySolve(inverse.subMatrix(first, last, first, last), rows)
  if (!response) return undefined
  const { re, im } = echoes[index].amplitude
  const shift = Matrix.zeros(1, parameters).set(0, 0, re).set(0, 1, im).mmul(response)
  return {
    echoes: echoes.map((echo, other) => ({
      ...echo,
      amplitude: minus(echo.amplitude, {
        re: shift.get(0, parameters * other),
        im: shift.get(0, parameters * other + 1),
      }),
    })),
    inverse: Matrix.sub(inverse, rows.transpose().mmul(response)),
  }
}
