<script setup lang="ts">
import { Plus } from 'lucide-vue-next'
import { computed } from 'vue'
import { METHODS } from '../../../core/methods/registry'
import type { MethodEntry } from '../../../core/scenario/scenario'
import { methodColours } from '../../../shared/charts/method-colours'
import FormSection from '../../components/FormSection.vue'
import type { MenuItem } from '../../components/menu'
import MenuButton from '../../components/MenuButton.vue'
import type { Changes } from '../store'
import MethodRow from './MethodRow.vue'
import { withMethod } from './with-method'

/** The receivers to run, with the options that the registry declares. `edit` gets paths under "methods". */
const { methods, edit } = defineProps<{
  methods: MethodEntry[]
  edit: (changes: Changes) => void
  disabled?: boolean
  isCapture?: boolean
}>()

const colours = computed(() => methodColours(methods))

const ADD_ITEMS: MenuItem[] = METHODS.map(({ name, title, summary }) => ({
  label: title,
  detail: summary,
  action: () => edit({ methods: withMethod(methods, name) }),
}))
</script>

<template>
  <FormSection title="Methods" keywords="receivers" :disabled>
    <template #tools><MenuButton label="Add a method" :icon="Plus" :items="ADD_ITEMS" /></template>
    <div>
      <MethodRow
        v-for="(entry, index) in methods"
        :key="index"
        v-memo="[JSON.stringify(entry), methods.length, disabled, colours[index]]"
        :colour="colours[index]"
        :entry
        :index
        :edit
        :disabled
        :is-capture
        :remove="
          methods.length > 1 ? () => edit({ methods: methods.filter((_, at) => at !== index) }) : undefined
        "
      />
    </div>
  </FormSection>
</template>
