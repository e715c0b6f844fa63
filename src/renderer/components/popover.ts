const EDGE = 6

/** Shows a popover under the element that opened it, or over it where there is no room. */
export function showBeside(popup: HTMLElement, anchor: Element): void {
  popup.showPopover()
  const { left, top, bottom } = anchor.getBoundingClientRect()
  const fitsBelow = bottom + popup.offsetHeight + EDGE < innerHeight
  popup.style.left = `${Math.min(left, innerWidth - popup.offsetWidth - EDGE)}px`
  popup.style.top = `${fitsBelow ? bottom + 2 : Math.max(EDGE, top - popup.offsetHeight - 2)}px`
}
