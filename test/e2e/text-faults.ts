/** Finds text that is cut off, wrapped in a tab, or printed over other text, in the page and in its charts. */
import type { Page } from '@playwright/test'

/** From now on each canvas keeps a list of the text that it shows. */
export function watchCanvases(page: Page) {
  return page.evaluate(() => {
    const context = CanvasRenderingContext2D.prototype
    const { fillText, clearRect } = context
    const boxOf = (drawing: CanvasRenderingContext2D, ...[left, top, right, bottom]: number[]) => {
      const [a, b] = [new DOMPoint(left, top), new DOMPoint(right, bottom)].map((corner) =>
        corner.matrixTransform(drawing.getTransform()),
      )
      return {
        left: Math.min(a.x, b.x),
        right: Math.max(a.x, b.x),
        top: Math.min(a.y, b.y),
        bottom: Math.max(a.y, b.y),
      }
    }
    context.fillText = function (this: any, text, x, y) {
      const size = this.measureText(text)
      const box = boxOf(
        this,
        x - size.actualBoundingBoxLeft,
        y - size.actualBoundingBoxAscent,
        x + size.actualBoundingBoxRight,
        y + size.actualBoundingBoxDescent,
      )
      const others = (this.canvas.texts ?? []).filter(
        (old: any) => old.text !== text || old.left !== box.left || old.top !== box.top,
      )
      this.canvas.texts = text.trim() ? [...others, { text, ...box }] : others
      fillText.call(this, text, x, y)
    }
    context.clearRect = function (this: any, x, y, width, height) {
      const { left, right, top, bottom } = boxOf(this, x, y, x + width, y + height)
      const isWhole = right - left >= this.canvas.width - 1 && bottom - top >= this.canvas.height - 1
      this.canvas.texts = (isWhole ? [] : (this.canvas.texts ?? [])).filter(
        (old: any) => old.right < left || old.left > right || old.bottom < top || old.top > bottom,
      )
      clearRect.call(this, x, y, width, height)
    }
  })
}

export function textFaults(page: Page) {
  return page.evaluate(() => {
    type Box = { text: string; left: number; right: number; top: number; bottom: number }
    const faults: string[] = []
    const shared = (a: Omit<Box, 'text'>, b: Omit<Box, 'text'>) => ({
      left: Math.max(a.left, b.left),
      right: Math.min(a.right, b.right),
      top: Math.max(a.top, b.top),
      bottom: Math.min(a.bottom, b.bottom),
    })
    const isSolid = ({ left, right, top, bottom }: Omit<Box, 'text'>) => right - left > 1 && bottom - top > 1
    const sticksOut = (box: Box, frame: Omit<Box, 'text'>) =>
      Math.max(
        frame.left - box.left,
        box.right - frame.right,
        frame.top - box.top,
        box.bottom - frame.bottom,
      ) > 1
    function noteOverlaps(boxes: Box[]) {
      boxes.forEach((a, at) => {
        for (const b of boxes.slice(0, at))
          if (isSolid(shared(a, b))) faults.push(`overlap: ${a.text} | ${b.text}`)
      })
    }

    const root = document.querySelector('dialog[open]') ?? document.body
    const isShown = (element: Element) =>
      element.getClientRects().length > 0 && getComputedStyle(element).visibility === 'visible'
    const boxes: Box[] = []
    const nodes = document.createTreeWalker(root, NodeFilter.SHOW_TEXT)
    for (let node = nodes.nextNode(); node; node = nodes.nextNode()) {
      const [text, parent] = [node.textContent!.trim(), node.parentElement!]
      // A line that opens into its full text may be abridged, and a formula is set in overlapping pieces.
      if (!text || !isShown(parent) || parent.closest('[data-abridged], .katex, option')) continue
      const range = document.createRange()
      range.selectNodeContents(node)
      for (const { left, right, top, bottom, height } of range.getClientRects()) {
        let box = { text, left, right, top: top + 0.2 * height, bottom: bottom - 0.2 * height }
        for (let frame: Element | null = parent; frame && isSolid(box); frame = frame.parentElement) {
          const { overflowX, overflowY, clipPath, position } = getComputedStyle(frame)
          const edges = frame.getBoundingClientRect()
          if (clipPath !== 'none' || position === 'sticky') box.right = box.left
          if (overflowX === 'visible' || !isSolid(box)) continue
          const scrolls = /auto|scroll/.test(overflowY)
          if (!scrolls && sticksOut(box, edges) && isSolid(shared(box, edges))) faults.push(`cut: ${text}`)
          box = { text, ...shared(box, edges) }
        }
        if (isSolid(box)) boxes.push(box)
      }
    }
    noteOverlaps(boxes)

    const ruler = new OffscreenCanvas(1, 1).getContext('2d')!
    for (const field of root.querySelectorAll<HTMLInputElement | HTMLSelectElement>(
      'input[type=text], select',
    )) {
      if (!isShown(field)) continue
      const { font, paddingLeft, paddingRight } = getComputedStyle(field)
      const isList = field instanceof HTMLSelectElement
      const text = isList ? (field.selectedOptions[0]?.text ?? '') : field.value || field.placeholder
      const room = field.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight) - (isList ? 20 : 0)
      ruler.font = font || `${getComputedStyle(field).fontSize} 'Inter Variable'`
      if (ruler.measureText(text).width > room + 2) faults.push(`cut: ${text}`)
    }

    for (const list of root.querySelectorAll('[role=tablist]')) {
      const tabs = [...list.children].filter(isShown).map((tab) => tab.getBoundingClientRect())
      if (new Set(tabs.map(({ top }) => top)).size > 1) faults.push(`wrapped: ${list.textContent}`)
    }

    for (const canvas of [...root.querySelectorAll('canvas')].filter(isShown)) {
      const texts: Box[] = (canvas as any).texts ?? []
      const edges = { left: 0, top: 0, right: canvas.width, bottom: canvas.height }
      for (const box of texts)
        if (sticksOut(box, edges) || box.text.endsWith('...')) faults.push(`cut: ${box.text}`)
      noteOverlaps(texts)
    }
    return [...new Set(faults)]
  })
}
