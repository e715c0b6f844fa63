<script setup lang="ts">
import { computed } from 'vue'
import ChartPanel from '../../components/ChartPanel.vue'
import { cutThroughCursor } from './cut'

const chart = computed(() => cutThroughCursor('rangeM'))
</script>

<template>
  <ChartPanel title="Range cut" :chart>There is no map to cut.</ChartPanel>
</template>
