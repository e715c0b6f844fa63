/** Complex numbers, one for each packet. */
import { countOf, type HeapArray } from '../../kernels/heap'
import { at } from '../../kernels/vector'
import { type Complex, minus, plus, scaled, ZERO } from '../../numeric/complex'

export function valuesOf(line: HeapArray): Complex[] {
  return Array.from({ length: countOf(line) }, (_, index) => at(line, index))
}

/** Each less the one before, and zero for the first. */
export function changesOf(values: readonly Complex[]): Complex[] {
  return values.map((value, index) => minus(value, values[Math.max(0, index - 1)]))
}

export function meanValue(values: readonly Complex[]): Complex {
  return scaled(values.reduce(plus, ZERO), 1 / values.length)
}
