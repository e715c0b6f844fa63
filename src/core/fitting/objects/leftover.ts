import { strongestFirst } from '../../detection/find-echoes'
import type { SearchResult } from '../likelihood/search'
import type { FoundEcho } from '../method'
import type { Scene } from '../scene/scene'

/** What a search has found in the residual. */
export type Leftover = Pick<SearchResult, 'peaks' | 'noisePower' | 'excessAt'>

/** Whether what is left about an echo could be a flaw of the radio, which would show on the strongest path too. */
export function mayBeRadio({ echoes }: Scene, host: FoundEcho, { excessAt }: Leftover): boolean {
  const [strongest = host] = strongestFirst(echoes)
  return host === strongest || excessAt(strongest.delaySamples) > 0
}
