<script setup lang="ts">
import type { KeyInfo } from '../../../core/messages/keys'
import type { OptionValue } from '../../../core/scenario/scenario'
import { prefixed } from '../../../core/messages/numbers'
import type { Commit } from '../../components/fields/commit'
import ChoiceField from '../../components/fields/ChoiceField.vue'
import FlagField from '../../components/fields/FlagField.vue'
import { useSearch } from '../../components/fields/search'
import TextField from '../../components/fields/TextField.vue'

/** The control that suits a key. Clearing an optional one commits undefined. */
const {
  info,
  value,
  commit,
  path = '',
} = defineProps<{
  /** Its key, by which a search finds it too. */
  path?: string
  info: KeyInfo & { kind?: string }
  value: OptionValue | number[][] | undefined
  commit: Commit<OptionValue | undefined>
}>()

useSearch(() => path)

const SWITCH: Record<string, boolean> = { yes: true, no: false }

/** A frequency carries its unit in the text, so that a bare number always means hertz. */
function asText(): string | undefined {
  if (Array.isArray(value)) return value.map((point) => point.join(' ')).join('; ')
  if (typeof value !== 'number') return value?.toString()
  if (info.unit === 'Hz') return prefixed(value, 'Hz', 12)
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(Number(value.toPrecision(12)))
}
</script>

<template>
  <ChoiceField
    v-if="info.kind === 'boolean' && info.whenAbsent"
    :label="info.title"
    :help="info.help"
    :choices="[info.whenAbsent, ...Object.keys(SWITCH)]"
    :value="value === undefined ? info.whenAbsent : value ? 'yes' : 'no'"
    :commit="(chosen) => commit(SWITCH[chosen])"
  />
  <FlagField
    v-else-if="info.kind === 'boolean' || typeof value === 'boolean'"
    :label="info.title"
    :help="info.help"
    :value="value === true"
    :commit
  />
  <ChoiceField
    v-else-if="info.choices"
    :label="info.title"
    :help="info.help"
    :choices="info.whenAbsent ? [{ value: '', label: info.whenAbsent }, ...info.choices] : info.choices"
    :value="String(value ?? '')"
    :commit="(chosen) => commit(chosen || undefined)"
  />
  <TextField
    v-else
    :label="info.title"
    :help="info.help"
    :unit="info.unit === 'Hz' && value !== undefined ? undefined : info.unit"
    :placeholder="info.whenAbsent"
    :value="asText()"
    :commit="(text) => commit(text === '' && info.whenAbsent ? undefined : text)"
  />
</template>
