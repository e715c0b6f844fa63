import { readFileSync } from 'node:fs'
import { strFromU8, unzipSync } from 'fflate'
import { expect } from 'vitest'
import { messageOf } from '../../src/shared/diagnostics/words'

/** A project's JSON, read without FarEcho, with a matcher in place of each array and of each record's sentences. */
export function savedValues(path: string) {
  return JSON.parse(strFromU8(unzipSync(readFileSync(path))['project.json']), (_key, node) => {
    if (node?.$array) return expect.anything()
    if (!node?.warnings || node.diagnostics) return node?.$number ? Number(node.$number) : node
    const { warnings, decisions = [], ...rest } = node
    const sentences = [...warnings, ...decisions].join('\n')
    return {
      ...rest,
      diagnostics: expect.toSatisfy((opened) => opened.map(messageOf).join('\n') === sentences),
    }
  })
}
