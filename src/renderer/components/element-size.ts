import { onUnmounted, shallowRef, watch, type Ref } from 'vue'
import type { Size } from '../../shared/charts/chart'

/** An element's size in whole pixels: zero while it is hidden. */
export function useElementSize(element: Readonly<Ref<Element | null>>): Readonly<Ref<Size>> {
  const size = shallowRef({ width: 0, height: 0 })
  const observer = new ResizeObserver(([{ contentRect }]) => {
    size.value = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) }
  })
  watch(element, (current) => current && observer.observe(current), { flush: 'post' })
  onUnmounted(() => observer.disconnect())
  return size
}
