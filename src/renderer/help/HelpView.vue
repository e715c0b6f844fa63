<script setup lang="ts">
import 'katex/dist/katex.min.css'
import './manual.css'
import { computed, onMounted, shallowRef, useTemplateRef } from 'vue'
import { PAGES } from './pages'
import { renderPage, type RenderedPage } from './render'

const article = useTemplateRef('article')
const currentPath = shallowRef<string>()
const sections = shallowRef<RenderedPage['sections']>([])
const query = shallowRef('')

const words = computed(() => query.value.toLowerCase().split(/\s+/).filter(Boolean))
const matches = (text: string): boolean => words.value.every((word) => text.toLowerCase().includes(word))
const found = computed(() => PAGES.filter(({ markdown }) => matches(markdown)))

/** Shows a page: at an anchor, else at the first passage that the search finds, else at its top. */
function open(path: string, anchor?: string): void {
  const text = article.value!
  if (path !== currentPath.value) {
    const rendered = renderPage(PAGES.find((page) => page.path === path)!)
    text.replaceChildren(rendered.content)
    sections.value = rendered.sections
    currentPath.value = path
  }
  text.querySelector('.found')?.classList.remove('found')
  const passages = [...text.querySelectorAll('h1, h2, h3, h4, p, li, tr, pre')]
  const place = passages.find(({ id, textContent }) =>
    anchor ? id === anchor : words.value.length > 0 && matches(textContent),
  )
  if (!anchor) place?.classList.add('found')
  if (place) place.scrollIntoView({ block: anchor ? 'start' : 'center' })
  else text.parentElement!.scrollTop = 0
}

function follow(event: MouseEvent): void {
  const link = (event.target as Element).closest('a')
  if (!link) return
  event.preventDefault()
  open(link.dataset.path!, link.dataset.anchor)
}

onMounted(() => open(PAGES[0].path))
</script>

<template>
  <div class="split">
    <nav class="sidebar" aria-label="Manual">
      <input
        v-model="query"
        type="text"
        data-draft
        aria-label="Search the manual"
        placeholder="Search the manual"
        @keydown.enter="found[0] && open(found[0].path)"
      />
      <div class="pages">
        <template v-for="{ path, title } in found" :key="path">
          <button class="page" :aria-current="path === currentPath ? 'page' : undefined" @click="open(path)">
            {{ title }}
          </button>
          <button
            v-for="section in path === currentPath ? sections : []"
            :key="section.id"
            class="section"
            @click="open(path, section.id)"
          >
            {{ section.title }}
          </button>
        </template>
        <p v-if="found.length === 0" class="page muted">No page has all of these words.</p>
      </div>
    </nav>
    <div class="reader" tabindex="0" role="region" aria-label="Page">
      <article ref="article" class="manual" @click="follow" />
    </div>
  </div>
</template>

<style scoped>
input[type='text'] {
  flex: none;
  width: auto;
  height: 28px;
  margin: 8px 10px;
}

.pages {
  padding: 0 6px 8px;
  overflow-y: auto;
}

.page,
.section {
  display: block;
  width: 100%;
  padding: 5px 8px;
  border-radius: var(--radius);
  text-align: left;
}

button.page {
  font-weight: 500;
}

.section {
  padding: 3px 8px 3px 22px;
  color: var(--muted);
}

button:hover {
  background: var(--hover);
}

button[aria-current] {
  background: var(--accent-soft);
}

.reader {
  overflow-y: auto;
  background: var(--panel);
}
</style>
