import { readFileSync } from 'node:fs'
import { strFromU8, unzipSync } from 'fflate'
import { expect } from 'vitest'

/** A project's JSON, read without FarEcho, with a matcher in place of each array. */
export function savedValues(path: string) {
  return JSON.parse(strFromU8(unzipSync(readFileSync(path))['project.json']), (_key, node) =>
    node?.$array ? expect.anything() : node?.$number ? Number(node.$number) : node,
  )
}
