import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { writeAtomically } from '../../../src/formats/atomic'
import { safeFileName } from '../../../src/formats/file-name'

let folder: string
let path: string

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'farecho-'))
  path = join(folder, 'file')
  fs.writeFileSync(path, 'old')
})
afterEach(() => fs.rmSync(folder, { recursive: true }))

test('the old contents stay until the new are whole, and a failure leaves nothing behind', async () => {
  function* failing() {
    yield Buffer.from('new')
    expect(fs.readFileSync(path, 'utf8')).toBe('old')
    throw new Error('interrupted')
  }
  await expect(writeAtomically(path, failing())).rejects.toThrow('interrupted')
  expect(fs.readFileSync(path, 'utf8')).toBe('old')
  expect(fs.readdirSync(folder)).toEqual(['file'])
})

test.skipIf(process.platform === 'win32')('writing follows a link and keeps the permissions', async () => {
  fs.chmodSync(path, 0o660)
  fs.symlinkSync(path, join(folder, 'link'))
  await writeAtomically(join(folder, 'link'), 'new')
  expect(fs.readFileSync(path, 'utf8')).toBe('new')
  expect(fs.statSync(path).mode & 0o777).toBe(0o660)
})

test('a draft that a crash left is removed, but not one that is still being written', async () => {
  const [abandoned, live] = ['.file.farecho-draft-1', '.file.farecho-draft-2']
  for (const name of [abandoned, live]) fs.writeFileSync(join(folder, name), 'part')
  fs.utimesSync(join(folder, abandoned), 0, 0)
  await writeAtomically(path, 'new')
  expect(fs.readdirSync(folder).sort()).toEqual([live, 'file'])
})

test('a failure names the file and the cause', async () => {
  await expect(writeAtomically(join(folder, 'a', 'b'), '')).rejects.toThrow(/b: cannot write.*no such/)
  await expect(writeAtomically(folder, '')).rejects.toThrow(/it is a folder/)
})

test.each([
  ['Straße 雷达 1.5 km.png', 'Straße 雷达 1.5 km.png'],
  ['../../up/there.csv', '_.._up_there.csv'],
  ['a:b*c?\n"d".svg', 'a_b_c_d_.svg'],
  ['nul.png', '_nul.png'],
  [' . .farecho', 'untitled.farecho'],
  ['雷'.repeat(200) + '.png', '雷'.repeat(50) + '.png'],
])('the name %j is saved as %j', (text, name) => {
  expect(safeFileName(text)).toBe(name)
})
