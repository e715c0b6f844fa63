import { Marked } from 'marked'
import markedKatex from 'marked-katex-extension'
import { PAGES, PICTURES, type Page } from './pages'

export interface RenderedPage {
  content: DocumentFragment
  sections: { id: string; title: string }[]
}

const markdown = new Marked(markedKatex({ nonStandard: true, throwOnError: false }))

/** GitHub's other two ways to write mathematics, in terms of dollars alone. */
function withDollarMath(text: string): string {
  return text
    .replace(/^```math\n([\s\S]*?)\n```/gm, (_, math) => `$$\n${math}\n$$`)
    .replace(/\$`([^`\n]+)`\$/g, (_, math) => `$${math}$`)
}

/** The anchor that GitHub gives a heading. */
function slug(heading: string): string {
  return heading
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')
}

/** Where a link leads, from the top of the repository. Undefined if it leads outside. */
function resolve(page: Page, link: string): { path: string; anchor: string } | undefined {
  const { protocol, pathname, hash } = new URL(link, `file:///${page.path}`)
  return protocol === 'file:'
    ? { path: decodeURIComponent(pathname.slice(1)), anchor: decodeURIComponent(hash.slice(1)) }
    : undefined
}

/** A link to another page keeps its place in `data-path` and `data-anchor`. Any other becomes text: the app is offline. */
function relink(page: Page, link: HTMLAnchorElement): void {
  const address = link.getAttribute('href') ?? ''
  const place = resolve(page, address)
  if (place && PAGES.some(({ path }) => path === place.path)) Object.assign(link.dataset, place)
  else link.replaceWith(...link.childNodes, place || link.textContent === address ? '' : ` (${address})`)
}

export function renderPage(page: Page): RenderedPage {
  const template = document.createElement('template')
  template.innerHTML = markdown.parse(withDollarMath(page.markdown), { async: false })
  const { content } = template
  for (const picture of content.querySelectorAll('img')) {
    const address = PICTURES.get(resolve(page, picture.getAttribute('src') ?? '')?.path ?? '')
    if (address) picture.src = address
    else picture.replaceWith(picture.alt)
  }
  for (const link of content.querySelectorAll('a')) relink(page, link)
  for (const heading of content.querySelectorAll('h1, h2, h3, h4')) heading.id = slug(heading.textContent)
  // What may scroll sideways has to be reachable by keyboard.
  for (const wide of content.querySelectorAll<HTMLElement>('pre, table, .katex-display')) wide.tabIndex = 0
  const sections = [...content.querySelectorAll('h2')].map(({ id, textContent }) => ({
    id,
    title: textContent,
  }))
  return { content, sections }
}
