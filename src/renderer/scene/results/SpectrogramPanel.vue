<script setup lang="ts">
import { spectrogramChart } from '../../../shared/charts/spectrogram'
import { spectrogramTable } from '../../../shared/tables/objects'
import ChartPanel from '../../components/ChartPanel.vue'
import { exportCsv } from '../../components/export/files'
import { paced } from '../../stores/drag'
import { useInspection } from '../inspection'

const inspection = useInspection()

const chart = paced(() => inspection.rotors && spectrogramChart(inspection.rotors, inspection.palette))
const extraItems = [
  {
    label: 'Export levels as CSV…',
    startsGroup: true,
    action: () => exportCsv(spectrogramTable(inspection.rotors!.spectrogram)),
  },
]
</script>

<template>
  <ChartPanel :chart :extra-items>Select an object that has rotors.</ChartPanel>
</template>
