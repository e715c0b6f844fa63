import { copyFileSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readProject } from '../../src/formats/project/file'
import { farecho, scratchFolder } from '../support/programs'

const at = scratchFolder()

test('a report is a summary with what reproduces it folded away, and may not replace a full one', async () => {
  copyFileSync('test/fixtures/version-1.farecho', at('all.farecho'))
  const report = (flags = '') => farecho(at(), `report all.farecho --out page.html ${flags}`.trim())
  expect(report().status).toBe(0)
  const html = readFileSync(at('page.html'), 'utf8')
  const shown = html.replace(/<details>.*?<\/details>/gs, '')
  expect(shown).toMatch(/class="finding".*Range-Doppler maps.*Objects, by /s)
  expect(shown).not.toMatch(/<pre|<h3>/)

  const [, json] = /download="study.json" href="data:application\/json,([^"]*)"/.exec(html)!
  const { studies } = await readProject(at('all.farecho'))
  expect(JSON.parse(decodeURIComponent(json))).toEqual(studies[0].run!.study)

  expect(report('--full').status).toBe(0)
  expect(report().stderr).toContain('that this report lacks')
})
