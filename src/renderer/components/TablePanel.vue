<script setup lang="ts">
import { Download } from 'lucide-vue-next'
import { computed, useTemplateRef, watch } from 'vue'
import { cellText, type Table } from '../../shared/tables/table'
import { exportCsv } from './export/files'
import { useNotices } from '../stores/notices'
import IconButton from './IconButton.vue'
import PanelBox from './PanelBox.vue'

/** A table in a card, with CSV export. Given `pick`, its rows can be chosen. The slot stands in for no rows. */
const { table, pickedRow } = defineProps<{
  table: Table
  /** A fuller table for the CSV file. */
  exported?: () => Table
  pick?: (row: number) => void
  pickHelp?: string
  pickedRow?: number
  /** A colour chip before each row's first cell. */
  colours?: string[]
  /** Rows to set in the warning colour. */
  flagged?: boolean[]
  /** The titles of columns that a small window shows only while the panel is enlarged. */
  minor?: string[]
  fixed?: boolean
}>()

/** Room for every target, with as many false alarms. */
const MAX_ROWS = 512
const UNBROKEN_NAME = 14
const rows = computed(() => table.rows.slice(0, MAX_ROWS))
const { guard } = useNotices()

const body = useTemplateRef('body')
watch(
  () => pickedRow,
  (row) => body.value?.rows[row ?? -1]?.scrollIntoView({ block: 'nearest' }),
  { flush: 'post' },
)
</script>

<template>
  <PanelBox :title="table.title" :fixed>
    <template #tools>
      <slot name="tools" />
      <IconButton
        :label="`Export ${table.title} as CSV`"
        :icon="Download"
        @click="guard(() => exportCsv(exported?.() ?? table))"
      />
    </template>
    <p v-if="rows.length === 0" class="empty"><slot /></p>
    <div v-else class="scroll" tabindex="0" role="group" :aria-label="`Rows of ${table.title}`">
      <table>
        <thead>
          <tr>
            <th
              v-for="(column, index) in table.columns"
              :key="index"
              scope="col"
              :class="{ text: column.isText, minor: minor?.includes(column.title) }"
              :title="column.help"
              :data-help="column.help"
            >
              {{ column.title }} <span v-if="column.unit" class="unit">{{ column.unit }}</span>
            </th>
          </tr>
        </thead>
        <tbody ref="body" :data-help="pickHelp">
          <tr
            v-for="(row, index) in rows"
            :key="index"
            :class="{ pickable: pick, picked: index === pickedRow, flagged: flagged?.[index] }"
            @click="pick?.(index)"
          >
            <th scope="row" :class="{ text: table.columns[0].isText }">
              <component
                :is="pick ? 'button' : 'span'"
                class="name"
                :class="{ long: String(row[0]).length > UNBROKEN_NAME }"
                :aria-current="index === pickedRow || undefined"
              >
                <i v-if="colours" :style="{ background: colours[index] }" />{{
                  cellText(row[0], table.columns[0])
                }}
              </component>
            </th>
            <td
              v-for="(column, at) in table.columns.slice(1)"
              :key="at"
              :class="{ text: column.isText, minor: minor?.includes(column.title) }"
            >
              {{ cellText(row[at + 1], column) }}
            </td>
          </tr>
        </tbody>
      </table>
      <p v-if="table.note" class="more muted">{{ table.note }}</p>
      <p v-if="table.rows.length > MAX_ROWS" class="more muted">
        {{ table.rows.length - MAX_ROWS }} more rows are in the CSV file.
      </p>
    </div>
  </PanelBox>
</template>

<style scoped>
.scroll {
  height: 100%;
  overflow: auto;
}

table {
  width: 100%;
  border-spacing: 0;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
  user-select: text;
}

th,
td {
  height: var(--row-height, 22px);
  padding: 0 0 0 6px;
  font-weight: 400;
  text-align: right;
}

tr > :first-child {
  padding-left: 10px;
}

tr > :last-child {
  padding-right: 10px;
}

.text {
  text-align: left;
}

thead th {
  position: sticky;
  top: 0;
  background: var(--panel);
  color: var(--muted);
  font-size: 10.5px;
  font-weight: 600;
}

.unit {
  font-weight: 400;
}

.name {
  display: block;
  margin-left: auto;
}

.name.long {
  min-width: 8em;
  overflow-wrap: anywhere;
  white-space: normal;
}

.text .name {
  margin-left: 0;
  text-align: left;
}

i {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 6px;
  border-radius: 3px;
}

.pickable {
  scroll-margin-top: 22px;
  cursor: pointer;
}

.pickable:hover {
  background: var(--hover);
}

.pickable.picked {
  background: var(--accent-soft);
}

.flagged {
  color: var(--warning);
}

@media (max-width: 1500px) {
  .panel:not(.enlarged) .minor {
    display: none;
  }
}

.more {
  padding: 4px 10px;
}
</style>
