/** The manual: the README and the pages under docs/, bundled with their pictures. */

export interface Page {
  /** From the top of the repository, such as "docs/methods.md". */
  path: string
  title: string
  markdown: string
}

const ROOT = '../../../'
const FIRST_PAGES = ['docs/tutorial.md', 'docs/window.md']
const README = 'README.md'

function byPath(files: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(files).map(([path, content]) => [path.slice(ROOT.length), content]))
}

const texts = byPath(
  import.meta.glob(['../../../README.md', '../../../docs/**/*.md'], {
    eager: true,
    query: '?raw',
    import: 'default',
  }),
)

/** The address of each picture in the bundle. */
export const PICTURES = byPath(
  import.meta.glob('../../../docs/**/*.{png,svg}', { eager: true, query: '?url', import: 'default' }),
)

/** Pages for the window come first, then the rest as the README's table lists them. */
function rank(path: string): number {
  if (FIRST_PAGES.includes(path)) return FIRST_PAGES.indexOf(path) - FIRST_PAGES.length
  const listedAt = texts.get(README)?.lastIndexOf(`(${path}`) ?? -1
  return listedAt < 0 ? Number.MAX_SAFE_INTEGER : listedAt
}

export const PAGES: Page[] = [...texts]
  .map(([path, markdown]) => ({
    path,
    markdown,
    title:
      path === README
        ? 'About FarEcho'
        : (/^# (.+)$/m.exec(markdown)?.[1].replaceAll('`', '').trim() ?? path),
  }))
  .sort((a, b) => rank(a.path) - rank(b.path))
