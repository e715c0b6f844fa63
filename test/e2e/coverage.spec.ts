import { spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { choose, enter, scenarioFile, tableRow } from './scene-page'

const QUESTION = 'How far does this 3.5 GHz DDDSU cell on a 30 m mast see a small drone at a height of 100 m?'

test("a site's question goes from a preset to one page of PDF in at most ten edits", async ({
  app,
  folder,
}, info) => {
  const { page } = app
  const select = (label: string, option: string) =>
    page.getByLabel(label, { exact: true }).selectOption(option)
  const pdf = join(folder, 'coverage.pdf')
  await app.answerSave(pdf)
  const edits = [
    () => page.getByRole('button', { name: 'Coverage' }).click(),
    () => choose(page, 'Add a site', 'A cell on a mast'),
    () => enter(page, 'Carrier', '3.5 GHz'),
    () => select('Cells', 'DDDSU'),
    () => enter(page, 'Antenna height', '30'),
    () => select('Kind', 'Small drone'),
    () => enter(page, 'Height', '100'),
    () => enter(page, 'Integration', '10'),
    () => page.getByRole('button', { name: 'Export PDF' }).click(),
  ]
  expect(edits.length).toBeLessThanOrEqual(10)
  for (const edit of edits) await edit()

  await expect(page.getByRole('heading', { level: 1 })).toHaveText(QUESTION)
  await expect.poll(() => existsSync(pdf), { timeout: 60_000 }).toBe(true)
  await expect(page.locator('.work')).toHaveAttribute('aria-busy', 'false')
  expect(readFileSync(pdf, 'latin1').match(/\/Type \/Page\b/g)).toHaveLength(1)
  copyFileSync(pdf, info.outputPath('coverage.pdf'))
  const { stdout, error } = spawnSync('pdftotext', [pdf, '-'], { encoding: 'utf8' })
  const reachM = (await tableRow(page, /^Reach$/, 'joint-ml'))['Reach m']
  if (error) console.warn('Skipped: the check of the text of the PDF, which needs pdftotext.')
  else
    expect(stdout).toMatch(new RegExp(`30 m mast.*10 ms.*joint-ml: from \\d+ to ${reachM} m.*farmland`, 's'))

  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme })
    await page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve))),
    )
    await page.screenshot({ path: info.outputPath(`coverage-${colorScheme}.png`) })
  }
  expect(await seriousFaults(page)).toEqual([])
})

test('a check by simulation stands until the scenario changes', async ({ launch, folder }, info) => {
  const scenario = {
    targets: [{ rangeM: 300, velocityMps: 30, class: 'small-drone' }],
    methods: ['dft', 'joint-ml'],
  }
  const app = await launch({ files: [scenarioFile(folder, scenario)] })
  const { page } = app
  await app.menu('view-coverage')
  await page.getByRole('button', { name: 'Check by simulation' }).click()
  const heading = page.getByRole('columnheader', { name: /^Found there/ })
  await expect(heading).toBeVisible({ timeout: 60_000 })
  expect((await tableRow(page, /^Reach$/, 'dft'))['Found there %']).toBeGreaterThan(78)
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve))),
  )
  await page.screenshot({ path: info.outputPath('checked.png') })
  await enter(page, 'Transmit power', '30')
  await expect(heading).toBeHidden()
})
