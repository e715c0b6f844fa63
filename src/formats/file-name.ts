const MAX_STEM_BYTES = 150

/** Any text as a name for one file, valid on Linux, Windows and macOS. An extension at its end is kept. */
export function safeFileName(text: string): string {
  const extension = /\.[a-z][\w-]{0,11}$/i.exec(text)?.[0] ?? ''
  const cleaned = text
    .slice(0, text.length - extension.length)
    .replace(/[<>:"/\\|?*\p{Cc}\p{Bidi_Control}]+/gu, '_')
    .replace(/^[\s.-]+/, '')
  const { read } = new TextEncoder().encodeInto(cleaned, new Uint8Array(MAX_STEM_BYTES))
  const stem = cleaned.slice(0, read).replace(/[\s.]+$/, '') || 'untitled'
  const isDevice = /^(con|prn|aux|nul|com\d|lpt\d)($|\.)/i.test(stem)
  return `${isDevice ? '_' : ''}${stem}${extension}`
}
