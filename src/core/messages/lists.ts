const LIST = new Intl.ListFormat('en-GB')

/** "a, b and c". */
export function listed(words: readonly string[]): string {
  return LIST.format(words)
}

/** A clause for each thing that is said, after the labels of all of whom it is said. */
export function sharedClauses(said: readonly [label: string, predicate: string][]): string[] {
  return [...new Set(said.map(([, predicate]) => predicate))].map(
    (predicate) =>
      `${listed(said.filter(([, other]) => other === predicate).map(([label]) => label))} ${predicate}`,
  )
}
