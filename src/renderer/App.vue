<script setup lang="ts">
import { computed, onMounted, shallowRef } from 'vue'
import { unwrap } from '../shared/outcome'
import { bridge } from './bridge'
import ImportHost from './capture/ImportHost.vue'
import { exampleProject } from './scene/examples'
import { execute } from './shell/commands'
import NavRail from './shell/NavRail.vue'
import NoticeList from './shell/NoticeList.vue'
import { openFiles } from './shell/open-files'
import StatusBar from './shell/StatusBar.vue'
import { VIEWS } from './shell/views'
import { useNavigation } from './stores/navigation'
import { useNotices } from './stores/notices'
import { useProject } from './stores/project'
import { useProjectFile } from './stores/project-file'

const navigation = useNavigation()
const { guard } = useNotices()
const file = useProjectFile()
const isStarted = shallowRef(false)
const view = computed(() => VIEWS.find(({ name }) => name === navigation.view) ?? VIEWS[0])

function openWaitingFiles(except?: string | null): Promise<void> {
  return guard(async () =>
    openFiles(unwrap(await bridge.takeFilesToOpen()).filter((path) => path !== except)),
  )
}

function drop({ dataTransfer }: DragEvent): void {
  const files = [...(dataTransfer?.files ?? [])]
  if (files.length > 0) void guard(async () => openFiles(unwrap(await bridge.acceptDrop(files))))
}

onMounted(async () => {
  bridge.onCommand(execute)
  const isRecovered = await guard(file.recover)
  isStarted.value = isRecovered === true
  bridge.onFilesToOpen(() => openWaitingFiles())
  // Recovered work is a later state of its own file, which must not be opened over it.
  await openWaitingFiles(file.path)
  if (!isRecovered && !file.path && !useProject().isUnsaved) await file.start(exampleProject())
  isStarted.value = true
})
</script>

<template>
  <div class="window" @dragover.prevent @drop.prevent="drop">
    <NavRail :current="view.name" />
    <main :aria-label="view.title">
      <KeepAlive v-if="isStarted"><component :is="view.component" :key="view.name" /></KeepAlive>
    </main>
    <StatusBar />
    <NoticeList />
    <ImportHost />
  </div>
</template>

<style scoped>
.window {
  display: grid;
  grid-template: minmax(0, 1fr) 25px / 58px minmax(0, 1fr);
  height: 100%;
}
</style>
