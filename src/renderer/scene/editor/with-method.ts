import type { MethodEntry } from '../../../core/scenario/scenario'

/** With one more entry, under a label that is free. */
export function withMethod(methods: MethodEntry[], method: string): MethodEntry[] {
  let label = method
  for (let number = 2; methods.some((entry) => entry.label === label); number++) label = `${method}-${number}`
  return [...methods, { method, label }]
}
