/** HTML that is safe by construction: whatever goes into `markup` is escaped, unless it is Markup itself. */

export class Markup {
  constructor(readonly html: string) {}
}

type Content = Markup | string | number | false | undefined | Content[]

function htmlOf(content: Content): string {
  if (content instanceof Markup) return content.html
  if (Array.isArray(content)) return content.map(htmlOf).join('')
  if (content === false || content === undefined) return ''
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + htmlOf(contents[index])).join(''))
}
