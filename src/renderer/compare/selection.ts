import { computed, shallowRef, type ComputedRef } from 'vue'
import { tagOf, type Candidate, type Tagged } from '../../shared/compare/candidates'

export interface Selection<Result> {
  candidates: ComputedRef<Candidate<Result>[]>
  /** The baseline first. */
  chosen: ComputedRef<Tagged<Result>[]>
  choose(keys: string[]): void
  toggle(key: string): void
  makeBaseline(key: string): void
}

/** The candidates that are ticked, in the order of ticking. Until the user ticks one, `suggest` chooses. */
export function useSelection<Result>(
  list: () => Candidate<Result>[],
  suggest: (candidates: Candidate<Result>[]) => Candidate<Result>[],
): Selection<Result> {
  const candidates = computed(list)
  const ticked = shallowRef<string[]>()
  const chosen = computed(() => {
    const byKey = new Map(candidates.value.map((candidate) => [candidate.key, candidate]))
    const present = ticked.value?.flatMap((key) => byKey.get(key) ?? [])
    // Opening another project takes all the ticked ones away.
    const isKept = present && (present.length > 0 || ticked.value!.length === 0)
    return (isKept ? present : suggest(candidates.value)).map((each, at) => ({ ...each, tag: tagOf(at) }))
  })
  const others = (key: string): string[] =>
    chosen.value.map((each) => each.key).filter((other) => other !== key)
  return {
    candidates,
    chosen,
    choose: (keys) => (ticked.value = [...new Set(keys)]),
    toggle(key) {
      const rest = others(key)
      ticked.value = rest.length < chosen.value.length ? rest : [...rest, key]
    },
    makeBaseline: (key) => (ticked.value = [key, ...others(key)]),
  }
}
