/** A search narrows a form to the fields whose label, key or section has every word that was typed. */
import { computed, type ComputedRef, inject, type InjectionKey, provide } from 'vue'

interface Search {
  words(): string[]
  /** The titles and keys of all that encloses this place. */
  context(): string
}

const SEARCH: InjectionKey<Search> = Symbol('search')

export function provideSearch(query: () => string): void {
  const words = computed(() => query().toLowerCase().match(/\S+/g) ?? [])
  provide(SEARCH, { words: () => words.value, context: () => '' })
}

/** `own` describes this place and everything inside it, and `alone` only this place. With no search, all matches. */
export function useSearch(
  own = (): string => '',
  alone = (): string => '',
): Record<'isSearching' | 'matches', ComputedRef<boolean>> {
  const outer = inject(SEARCH, { words: () => [], context: () => '' })
  const context = (): string => `${outer.context()} ${own().toLowerCase()}`
  provide(SEARCH, { words: outer.words, context })
  return {
    isSearching: computed(() => outer.words().length > 0),
    matches: computed(() => outer.words().every((word) => `${context()} ${alone()}`.includes(word))),
  }
}
