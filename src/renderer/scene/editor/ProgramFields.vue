<script setup lang="ts">
import { computed } from 'vue'
import { timeoutSchema } from '../../../shared/jobs/receivers'
import { parse } from '../../../shared/schema/check'
import TextField from '../../components/fields/TextField.vue'
import { useReceivers } from '../../stores/receivers'

/** How one of the user's own receivers is started. This is a setting of the computer, and no part of the project. */
const { label } = defineProps<{ label: string; showsAll: boolean }>()
const receivers = useReceivers()
const receiver = computed(() => receivers.receiverOf(label))
</script>

<template>
  <TextField
    class="command"
    label="Command"
    help="The program and its arguments, with full paths, and quotes around any with a space. It stays on this computer, and is saved in no project."
    placeholder="python3 /path/mine.py"
    :value="receiver.command"
    :commit="(command) => receivers.set(label, { command })"
  />
  <TextField
    v-if="showsAll"
    label="Time limit"
    help="How long the program may take to answer for one frame, its start included."
    unit="s"
    :value="receiver.timeoutS"
    :commit="(text) => receivers.set(label, { timeoutS: parse(timeoutSchema, text) })"
  />
</template>

<style scoped>
.command {
  --label-width: 58px;
}
</style>
