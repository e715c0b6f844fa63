import { defineStore } from 'pinia'
import { computed, ref, watch, watchEffect, type Ref } from 'vue'
import { COLUMN_WIDTH } from '../../shared/charts/figure'
import { DARK_THEME, LIGHT_THEME } from '../../shared/charts/theme'
import { bridge } from '../bridge'

/** A value that is kept on this computer from one start to the next. */
export function remembered<Value>(key: string, initial: Value): Ref<Value> {
  const stored = localStorage.getItem(key)
  const value = ref(stored === null ? initial : JSON.parse(stored)) as Ref<Value>
  watch(value, () => localStorage.setItem(key, JSON.stringify(value.value)), { deep: true })
  return value
}

export const useSettings = defineStore('settings', () => {
  const themeSource = remembered<'system' | 'light' | 'dark'>('theme', 'system')
  /** Whether an edit starts a run. */
  const isLive = remembered('live', true)
  /** What the window shows beyond the answer: every setting, every method of a capture, and every note. */
  const detail = remembered('detail', { settings: false, methods: false, notes: false })
  const png = remembered('png', { width: 2400, height: 1200, scale: 2 })
  /** As typed. An empty height suits the chart. */
  const figure = remembered('figure', { width: COLUMN_WIDTH, height: '' })

  const systemDark = matchMedia('(prefers-color-scheme: dark)')
  const isSystemDark = ref(systemDark.matches)
  systemDark.addEventListener('change', ({ matches }) => (isSystemDark.value = matches))
  const isDark = computed(() =>
    themeSource.value === 'system' ? isSystemDark.value : themeSource.value === 'dark',
  )
  const chartTheme = computed(() => (isDark.value ? DARK_THEME : LIGHT_THEME))

  watchEffect(() => (document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'))
  watchEffect(() => void bridge.setTheme({ source: themeSource.value }))

  function toggleTheme(): void {
    themeSource.value = isDark.value ? 'light' : 'dark'
  }

  function toggleDetail(): void {
    const isOn = !Object.values(detail.value).every(Boolean)
    Object.assign(detail.value, { settings: isOn, methods: isOn, notes: isOn })
  }

  return { detail, toggleDetail, isDark, chartTheme, isLive, png, figure, toggleTheme }
})
