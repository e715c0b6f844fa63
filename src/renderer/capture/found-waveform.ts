import { computed, shallowRef, watch, type ComputedRef, type Ref, type ShallowRef } from 'vue'
import type { CaptureSettings } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Waveform } from '../../core/waveform/waveform'
import { assumption, type FileGuess, guessText, openKeys } from '../../shared/capture/guess'
import type { CapturePaths } from '../../shared/capture/settings'
import { check } from '../../shared/schema/check'
import { waveformSchema } from '../../shared/schema/waveform'
import { runJob } from '../bridge'

export interface FoundWaveform {
  guess: ShallowRef<FileGuess | undefined>
  isSearching: ShallowRef<boolean>
  /** The form's waveform, changed as far as the files contradict it. */
  waveform: ComputedRef<Waveform | undefined>
  /** Says where the form's waveform came from, and what in it the files do not vouch for. */
  notes: ComputedRef<Diagnostic[]>
}

const SYMBOL_KEYS = ['subcarriers', 'cpSamples', 'longCpExtraSamples', 'longCpPeriod'] as const

/** Whether a waveform has the symbols that the files show. */
function hasSymbolsOf({ keys }: FileGuess, waveform: Waveform): boolean {
  return SYMBOL_KEYS.every((key) => (keys[key] ?? waveform[key]) === waveform[key])
}

function reconciled(guess: FileGuess, waveform: Waveform): Waveform | undefined {
  const { keys, knowsSymbols } = guess
  const { carrierHz = waveform.carrierHz, spacingHz = waveform.spacingHz } = keys
  const kept = { ...waveform, symbols: knowsSymbols ? keys.symbols : waveform.symbols }
  const draft = { ...(hasSymbolsOf(guess, waveform) ? kept : keys), carrierHz, spacingHz }
  const checked = check(waveformSchema, draft)
  return checked.ok ? checked.value : undefined
}

/** Looks for a waveform in the files whenever they change, and tells `onFound`. */
export function useFoundWaveform(
  paths: Ref<Partial<CapturePaths>>,
  settings: Ref<CaptureSettings>,
  current: () => Waveform,
  onFound: () => void,
): FoundWaveform {
  const guess = shallowRef<FileGuess>()
  const isSearching = shallowRef(false)
  /** The waveform that was in the form when files of another kind came. Its rate and carrier are only leftovers. */
  const leftover = shallowRef<Waveform>()

  watch(
    [paths, () => JSON.stringify([settings.value.rx, settings.value.tx, settings.value.estimates])],
    async ([reads], _previous, onCleanup) => {
      const controller = new AbortController()
      onCleanup(() => controller.abort())
      const { signal } = controller
      isSearching.value = true
      const isWorthLooking = (reads.rx ?? reads.tx) !== undefined && !settings.value.estimates
      // A file that cannot be read is reported by the preview.
      const found =
        isWorthLooking &&
        (await runJob('guessWaveform', { reads, settings: settings.value }, { signal }).catch(() => null))
      if (signal.aborted) return
      guess.value = found || undefined
      if (found && !hasSymbolsOf(found, current())) leftover.value = current()
      if (found) onFound()
      isSearching.value = false
    },
    { immediate: true },
  )

  const notes = computed((): Diagnostic[] => {
    const found = guess.value
    if (!found) return []
    const shows = { file: found.path, values: { text: guessText(found) } }
    if (!hasSymbolsOf(found, current())) return [{ code: 'other-waveform', ...shows }]
    const doubted = openKeys(found).filter((key) => leftover.value?.[key] === current()[key])
    return [{ code: 'waveform-found', ...shows }, ...doubted.map((key) => assumption(key, current()))]
  })
  return {
    guess,
    isSearching,
    waveform: computed(() => guess.value && reconciled(guess.value, current())),
    notes,
  }
}
