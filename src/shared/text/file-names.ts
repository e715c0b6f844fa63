/** Folders before a name with an extension: from a root, where they may hold spaces, or from the working folder. */
const FOLDERS =
  /(?<=^|[\s"(“])(?:(?:[A-Za-z]:)?[\\/]+(?:[^\\/:\n]*[^\\/:\s][\\/])*|(?:[\w.~-]+[\\/])+)(?=[^\\/\s]+\.[A-Za-z])/g

/** Without its folder, on any system. */
export function fileName(path: string): string {
  return path.replace(/^.*[\\/]/s, '')
}

/** A file that is named only for its role, as "rx.cf32" is, is known by its folder. */
export function captureName(path: string): string {
  const [name, folder] = path.split(/[\\/]/).reverse()
  return (/^rx\./i.test(name) && folder ? `${folder}/${name}` : name).slice(-190)
}

/** Text in which files have only their names. Those of `paths` are found whatever they are called. */
export function withFileNames(text: string, paths: readonly (string | undefined)[] = []): string {
  // A path may have been typed from any of its folders.
  const endings = paths.flatMap((path = '') =>
    [...path.matchAll(/^|[\\/]/g)].map((at) => path.slice(at.index + at[0].length)),
  )
  return endings
    .sort((a, b) => b.length - a.length)
    .reduce((shorter, ending) => shorter.replaceAll(ending, () => fileName(ending)), text)
    .replace(FOLDERS, '')
}
