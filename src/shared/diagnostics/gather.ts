import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { merged, overFrames } from '../../core/diagnostics/merge'
import type { FrameResult, Lock } from '../../core/results/frame-result'

function fitsGainStep({ methods }: FrameResult): boolean {
  return Object.values(methods).every(({ limits }) => limits?.some(({ cause }) => cause === 'gainStep'))
}

/** All that is said of some results: of their files, but for what every method has mended, and of each frame by its index. */
export function gathered(
  ofFiles: readonly Diagnostic[] = [],
  results: readonly FrameResult[] = [],
  places: readonly { index: number }[] = [],
): Diagnostic[] {
  const frames = results.map(({ diagnostics }, position) => ({
    index: places[position]?.index ?? position,
    diagnostics,
  }))
  const isOpen = ({ code }: Diagnostic): boolean => code !== 'gain-step' || !results.some(fitsGainStep)
  return merged([...ofFiles.filter(isOpen), ...overFrames(frames)])
}

/** With a frame's lock, unless the decision to lock has given its figures. */
export function withLock(diagnostics: readonly Diagnostic[], lock?: Lock): Diagnostic[] {
  const isSaid = diagnostics.some(({ code }) => code === 'carrier-offset')
  return merged(lock && !isSaid ? [{ code: 'locked', values: lock }, ...diagnostics] : diagnostics)
}
