<script setup lang="ts">
import { computed, onMounted, shallowRef, useTemplateRef, watch, watchEffect } from 'vue'
import type { Report } from '../../shared/report/contents'
import { bodyMarkup, coverMarkup, REPORT_STYLE } from '../../shared/report/template'
import { counted } from '../../core/messages/numbers'
import { exportFile } from '../components/export/files'
import { useNotices } from '../stores/notices'
import { inWindow } from './rendering'

/** The report as it will be exported. A shadow root keeps its styles apart from the window's. */
const { report } = defineProps<{ report: Report }>()

const MAX_CHAPTERS = 10

const paper = useTemplateRef('paper')
const isBusy = shallowRef(true)
const unshown = computed(() => report.chapters.length - MAX_CHAPTERS)
const { guard } = useNotices()
const [style, page, cover] = ['style', 'div', 'div'].map((tag) => document.createElement(tag))
const slots: { element: HTMLElement; html: string }[] = []

style.textContent = REPORT_STYLE
page.className = 'report'
page.append(cover)
// The contents link to places in the shadow root, where the browser does not look, and the window downloads nothing.
page.addEventListener('click', (event) => {
  const link = (event.target as Element).closest('a')
  if (!link) return
  event.preventDefault()
  if (link.download) void guard(() => exportFile(link.download, decodeURIComponent(link.href.split(',')[1])))
  else page.querySelector(link.hash)?.scrollIntoView()
})

async function drawChapters(whole: Report, signal: AbortSignal): Promise<void> {
  isBusy.value = true
  let count = 0
  for await (const { html } of bodyMarkup(
    { ...whole, chapters: whole.chapters.slice(0, MAX_CHAPTERS) },
    inWindow(signal),
  )) {
    if (signal.aborted) return
    const slot = (slots[count++] ??= { element: page.appendChild(document.createElement('div')), html: '' })
    if (slot.html !== html) slot.element.innerHTML = slot.html = html
  }
  if (signal.aborted) return
  for (const { element } of slots.splice(count)) element.remove()
  isBusy.value = false
}

onMounted(() => paper.value!.attachShadow({ mode: 'open' }).append(style, page))
watchEffect(() => (cover.innerHTML = coverMarkup(report).html))
watch(
  () => report,
  (current, _, onCleanup) => {
    const controller = new AbortController()
    onCleanup(() => controller.abort())
    void guard(() => drawChapters(current, controller.signal))
  },
  { immediate: true },
)
</script>

<template>
  <section class="desk" aria-label="Preview" tabindex="0" :aria-busy="isBusy">
    <div ref="paper" class="paper" />
    <p v-if="isBusy" class="muted">Drawing…</p>
    <p v-else-if="unshown > 0" class="muted">
      The preview ends here. The exported report has {{ counted(unshown, 'more item') }}.
    </p>
  </section>
</template>

<style scoped>
.desk {
  flex: 1;
  min-height: 0;
  padding: 4px 16px 24px;
  overflow-y: scroll;
}

.paper {
  max-width: 776px;
  margin: 0 auto;
  box-shadow: var(--shadow);
  user-select: text;
}

p {
  padding-top: 16px;
  text-align: center;
}
</style>
