<script setup lang="ts">
import { defineAsyncComponent } from 'vue'
import { useImportRequest } from './import-request'

const ImportDialog = defineAsyncComponent(() => import('./ImportDialog.vue'))
const imports = useImportRequest()
</script>

<template>
  <ImportDialog v-if="imports.request" :request="imports.request" @close="imports.request = undefined" />
</template>
