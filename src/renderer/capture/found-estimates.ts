import { computed, shallowRef, watch, type ComputedRef, type Ref, type ShallowRef } from 'vue'
import type { CaptureSettings } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import type { Scenario } from '../../core/scenario/scenario'
import { estimateNotes, type FoundEstimates, withCard } from '../../shared/capture/estimates'
import type { CapturePaths } from '../../shared/capture/settings'
import { checkScenario } from '../../shared/schema/scenario'
import { runJob } from '../bridge'
import { writtenScenarios } from './import-request'

export interface EstimatesInForm {
  isSearching: ShallowRef<boolean>
  notes: ComputedRef<Diagnostic[]>
  /** Lets a card's log give what the form's scenario leaves open. */
  adopt(): void
}

/** Turns on channel estimates whenever a received file that is alone shows that it holds them. */
export function useFoundEstimates(
  paths: Ref<Partial<CapturePaths>>,
  settings: Ref<CaptureSettings>,
  scenario: Ref<Scenario>,
  isStated: () => boolean,
): EstimatesInForm {
  const found = shallowRef<FoundEstimates>()
  const isSearching = shallowRef(false)
  /** What was said of the carrier, which holds until the user changes it. */
  const assumed = shallowRef<{ carrierHz: number; diagnostics: Diagnostic[] }>()

  function adopt(): void {
    const { name, methods } = scenario.value
    const written = isStated() ? writtenScenarios.get(scenario.value) : { name, methods }
    if (!found.value?.card || !written) return
    const { json, diagnostics } = withCard(written, found.value)
    const checked = checkScenario(json)
    if (!checked.ok) return
    if (isStated()) writtenScenarios.set(checked.value, written)
    scenario.value = checked.value
    assumed.value = { carrierHz: checked.value.waveform.carrierHz, diagnostics }
  }

  const alone = computed(() =>
    [undefined, paths.value.rx].includes(paths.value.tx) ? paths.value.rx : undefined,
  )
  watch(
    [alone, () => JSON.stringify(settings.value.rx)],
    async ([rx], _previous, onCleanup) => {
      const controller = new AbortController()
      onCleanup(() => controller.abort())
      const { signal } = controller
      isSearching.value = true
      // A file that cannot be read is reported by the preview.
      const result =
        rx &&
        (await runJob('findEstimates', { reads: { rx }, settings: settings.value }, { signal }).catch(
          () => null,
        ))
      if (signal.aborted) return
      if (result || found.value) settings.value = { ...settings.value, estimates: result ? true : undefined }
      found.value = result || undefined
      adopt()
      isSearching.value = false
    },
    { immediate: true },
  )

  const notes = computed(() => {
    if (!settings.value.estimates || !found.value) return []
    const isAssumed = found.value.card && assumed.value?.carrierHz === scenario.value.waveform.carrierHz
    return [...estimateNotes(found.value), ...(isAssumed ? assumed.value!.diagnostics : [])]
  })
  return { isSearching, notes, adopt }
}
