import { sum } from './scalar'

export interface Complex {
  re: number
  im: number
}

export const ZERO: Complex = { re: 0, im: 0 }
export const ONE: Complex = { re: 1, im: 0 }
export const MINUS_ONE: Complex = { re: -1, im: 0 }

export function real(re: number): Complex {
  return { re, im: 0 }
}

export function polar(magnitude: number, angle: number): Complex {
  return { re: magnitude * Math.cos(angle), im: magnitude * Math.sin(angle) }
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im }
}

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im }
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re }
}

export function scaled(z: Complex, factor: number): Complex {
  return { re: z.re * factor, im: z.im * factor }
}

export function conjugate(z: Complex): Complex {
  return { re: z.re, im: -z.im }
}

export function powerOf(z: Complex): number {
  return z.re * z.re + z.im * z.im
}

export function energyOf(values: Complex[]): number {
  return sum(values.map(powerOf))
}

/** aᴴb */
export function innerProduct(a: Complex[], b: Complex[]): Complex {
  return a.reduce((total, value, index) => plus(total, times(conjugate(value), b[index])), ZERO)
}

export function angleOf(z: Complex): number {
  return Math.atan2(z.im, z.re)
}

/** e^(power · z) */
export function exponential({ re, im }: Complex, power = 1): Complex {
  return polar(Math.exp(power * re), power * im)
}

export function logOf(z: Complex): Complex {
  return { re: Math.log(powerOf(z)) / 2, im: angleOf(z) }
}
