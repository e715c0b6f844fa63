<script setup lang="ts">
import { FileCode, FileDown, ListChecks, ListX } from 'lucide-vue-next'
import { computed, shallowRef } from 'vue'
import { USUAL_REPORT, type ReportSettings } from '../../shared/project/report-settings'
import { SECTION_NAMES, SECTIONS } from '../../shared/report/chapter'
import { chaptersOf, omittedIdsOf, omitting, reportOf } from '../../shared/report/contents'
import { counted } from '../../core/messages/numbers'
import CheckRow from '../components/CheckRow.vue'
import FormSection from '../components/FormSection.vue'
import IconButton from '../components/IconButton.vue'
import { useDocumentInView } from '../stores/document-in-view'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useProjectFile } from '../stores/project-file'
import { exportReport } from './rendering'
import ReportPreview from './ReportPreview.vue'

const LENGTHS = [
  {
    isFull: false,
    title: 'Summary',
    help: 'A page or two for each item: the finding, the map, the objects and the limits.',
  },
  {
    isFull: true,
    title: 'Full',
    help: 'The sections that you choose, with an appendix of parameters and files.',
  },
]

const project = useProject()
const file = useProjectFile()
const document = useDocumentInView('report')
const { guard } = useNotices()
const isExporting = shallowRef(false)
/** All that is typed in one visit to a field is one undo step. */
const visit = shallowRef({})

const settings = computed(() => document.value.report ?? USUAL_REPORT)
const chapters = computed(() => chaptersOf(document.value))
const defaultTitle = computed(() => (file.path ? file.name : 'FarEcho report'))
const report = computed(() => reportOf(document.value, settings.value, defaultTitle.value))
const omittedIds = computed(() => omittedIdsOf(document.value, settings.value))
const staleCount = computed(() => report.value.chapters.filter(({ isStale }) => isStale).length)
const canExport = computed(() => !isExporting.value && report.value.chapters.length > 0)

function change(changes: Partial<ReportSettings>, partOf?: unknown): void {
  project.edit((before) => ({ ...before, report: { ...settings.value, ...changes } }), partOf)
}

function write(field: 'title' | 'notes', { target }: Event): void {
  change({ [field]: (target as HTMLInputElement).value }, visit.value)
}

function toggled(list: string[], key: string): string[] {
  return list.includes(key) ? list.filter((other) => other !== key) : [...list, key]
}

function omit(ids: string[]): void {
  change(omitting(document.value, ids))
}

async function exportAs(format: 'pdf' | 'html'): Promise<void> {
  isExporting.value = true
  await guard(() => exportReport(report.value, format))
  isExporting.value = false
}
</script>

<template>
  <div class="split">
    <div class="sidebar">
      <div class="words" @focusin="visit = {}">
        <label data-help="The heading of the report, and the name of its file.">
          Title
          <input
            type="text"
            maxlength="200"
            :placeholder="defaultTitle"
            :value="settings.title"
            @input="write('title', $event)"
          />
        </label>
        <label for="report-notes">Notes</label>
        <textarea
          id="report-notes"
          rows="5"
          placeholder="The question, and what you found."
          data-help="Plain text, shown under the title."
          :value="settings.notes"
          @input="write('notes', $event)"
        />
        <div class="lengths" role="radiogroup" aria-label="Length">
          <label v-for="{ isFull, title, help } in LENGTHS" :key="title" :data-help="help">
            <input
              type="radio"
              name="length"
              :checked="report.isFull === isFull"
              @change="change({ isFull })"
            />
            {{ title }}
          </label>
        </div>
      </div>
      <FormSection
        v-if="report.isFull"
        title="Sections"
        :summary="`${report.sections.length} of ${SECTION_NAMES.length}`"
      >
        <div>
          <CheckRow
            v-for="name in SECTION_NAMES"
            :key="name"
            :label="SECTIONS[name].title"
            :data-help="SECTIONS[name].help"
            :checked="report.sections.includes(name)"
            @toggle="change({ isFull: true, omittedSections: toggled(settings.omittedSections, name) })"
          />
        </div>
      </FormSection>
      <FormSection title="Items" :summary="`${report.chapters.length} of ${chapters.length}`">
        <template #tools>
          <IconButton label="Include every item" :icon="ListChecks" @click="omit([])" />
          <IconButton label="Include no item" :icon="ListX" @click="omit(chapters.map(({ id }) => id))" />
        </template>
        <div>
          <CheckRow
            v-for="{ id, name, kind, isStale } in chapters"
            :key="id"
            :label="name"
            :is-stale
            :checked="!omittedIds.includes(id)"
            @toggle="omit(toggled(omittedIds, id))"
          >
            <span class="muted">{{ kind }}</span>
          </CheckRow>
        </div>
      </FormSection>
    </div>
    <div class="work">
      <div class="header">
        <h1>Preview</h1>
        <span v-if="staleCount > 0" class="badge">{{ counted(staleCount, 'stale item') }}</span>
        <span class="spacer" />
        <button
          class="button"
          data-help="One file that opens in any browser, with no network."
          :disabled="!canExport"
          @click="exportAs('html')"
        >
          <FileCode :size="13" />Export HTML
        </button>
        <button class="button primary" data-help="A4 pages." :disabled="!canExport" @click="exportAs('pdf')">
          <FileDown :size="13" />Export PDF
        </button>
      </div>
      <ReportPreview :report />
    </div>
  </div>
</template>

<style scoped>
.sidebar {
  overflow-y: auto;
}

.words,
.words label {
  display: grid;
  gap: 4px;
}

.words {
  padding: 10px 12px 12px;
}

.words label {
  font-weight: 600;
}

.words input[type='text'] {
  margin-bottom: 6px;
  font-weight: 400;
}

.lengths,
.lengths label {
  display: flex;
  gap: 6px;
  align-items: center;
}

.lengths {
  gap: 18px;
  margin-top: 8px;
}

.lengths input {
  margin: 0;
  accent-color: var(--accent);
}

textarea {
  resize: vertical;
}

.work {
  display: flex;
  flex-direction: column;
}

.header {
  display: flex;
  gap: 8px;
  align-items: center;
  height: 46px;
  padding: 0 6px 0 16px;
}

h1 {
  font-size: 14px;
}
</style>
