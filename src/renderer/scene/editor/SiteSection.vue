<script setup lang="ts">
import { computed } from 'vue'
import { type Site, SITE_KEYS } from '../../../core/geometry/site'
import FlagField from '../../components/fields/FlagField.vue'
import FormSection from '../../components/FormSection.vue'
import type { Changes } from '../store'
import SectionFields from './SectionFields.vue'

const { site } = defineProps<{ site: Site; edit: (changes: Changes) => void; disabled?: boolean }>()

/** The section itself is folded until it is used, so its keys need not be. */
const FIELDS = Object.fromEntries(
  Object.entries(SITE_KEYS).map(([key, spec]) => [key, { ...spec, rare: false }]),
)

const summary = computed(() =>
  [
    site.heightM !== undefined && `${site.heightM} m high`,
    site.tiltDeg !== undefined && `tilt ${site.tiltDeg}°`,
    site.transmitter && 'bistatic',
  ]
    .filter(Boolean)
    .join(', '),
)
</script>

<template>
  <FormSection title="Site" :summary="summary || 'none'" :folded="!summary" :disabled>
    <SectionFields prefix="site." :fields="FIELDS" :values="site" :edit />
    <FlagField
      label="Transmitter apart"
      :help="SITE_KEYS.transmitter.help"
      :value="site.transmitter !== undefined"
      :commit="(isApart) => edit({ 'site.transmitter': isApart ? {} : undefined })"
    />
    <SectionFields
      v-if="site.transmitter"
      prefix="site.transmitter."
      :fields="SITE_KEYS.transmitter.keys"
      :values="site.transmitter"
      :edit
    />
  </FormSection>
</template>
