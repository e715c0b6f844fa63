<script setup lang="ts">
import { computed } from 'vue'
import { reflectivityDb, type Site, SITE_KEYS } from '../../../core/geometry/site'
import type { KeyInfo } from '../../../core/messages/keys'
import ChoiceField from '../../components/fields/ChoiceField.vue'
import FlagField from '../../components/fields/FlagField.vue'
import FormSection from '../../components/FormSection.vue'
import type { Changes } from '../store'
import SectionFields from './SectionFields.vue'

const { site, edit } = defineProps<{
  site: Site
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
}>()

/** The section itself is folded until it is used, so its keys need not be. */
function fieldsOf(...keys: (keyof Site)[]): Record<string, KeyInfo> {
  return Object.fromEntries(keys.map((key) => [key, { ...SITE_KEYS[key], rare: false, needs: undefined }]))
}
const PLACE = fieldsOf('heightM', 'tiltDeg')
const PATTERN = fieldsOf('beamwidthDeg', 'verticalBeamwidthDeg')
const WIND = fieldsOf('windMps')
const STATED_GROUND = { terrain: { ...SITE_KEYS.terrain, title: 'Reflectivity' }, ...WIND }
const STATED = 'stated in dB'
const FIRST_STATED_DB = -15

const isStated = computed(() => typeof site.terrain === 'number')

function chooseTerrain(name: string): void {
  const terrain = name === STATED ? (reflectivityDb(site) ?? FIRST_STATED_DB) : name
  edit(
    terrain === 'none'
      ? { 'site.terrain': undefined, 'site.windMps': undefined }
      : { 'site.terrain': terrain },
  )
}

const summary = computed(() =>
  [
    site.heightM !== undefined && `${site.heightM} m high`,
    site.tiltDeg !== undefined && `tilt ${site.tiltDeg}°`,
    isStated.value ? `γ ${site.terrain} dB` : site.terrain,
    site.transmitter && 'bistatic',
  ]
    .filter(Boolean)
    .join(', '),
)
</script>

<template>
  <FormSection title="Site" :summary="summary || 'none'" :folded="!summary" :disabled>
    <SectionFields prefix="site." :fields="PLACE" :values="site" :edit />
    <template v-if="!isCapture">
      <SectionFields prefix="site." :fields="PATTERN" :values="site" :edit />
      <ChoiceField
        label="Terrain"
        :help="SITE_KEYS.terrain.help"
        :choices="[...SITE_KEYS.terrain.words, STATED]"
        :value="isStated ? STATED : String(site.terrain ?? 'none')"
        :commit="chooseTerrain"
      />
      <SectionFields
        v-if="site.terrain !== undefined"
        prefix="site."
        :fields="isStated ? STATED_GROUND : WIND"
        :values="site"
        :edit
      />
    </template>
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
