import { spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { readProject } from '../../src/formats/project/file'
import { MARKUP_NAME } from '../support/awkward-text'
import { seriousFaults } from './accessibility'
import { expect, test, type App } from './harness'
import { makeProject } from './project-steps'
import { enter, settled } from './scene-page'

async function preview(app: App) {
  await app.menu('view-report')
  const region = app.page.getByRole('region', { name: 'Preview' })
  await expect(region).toHaveAttribute('aria-busy', 'false', { timeout: 60_000 })
  return region
}

async function exported(app: App, format: 'PDF' | 'HTML', path: string) {
  await app.answerSave(path)
  await app.page.getByRole('button', { name: `Export ${format}` }).click()
  await expect.poll(() => existsSync(path), { timeout: 60_000 }).toBe(true)
  return readFileSync(path, 'utf8')
}

test('a report is chosen, previewed, exported and kept in the project', async ({ launch, folder }) => {
  const path = join(folder, 'Week 12.farecho')
  copyFileSync('test/fixtures/version-1.farecho', path)
  const app = await launch({ files: [path] })
  const { page } = app
  await settled(page)
  const report = await preview(app)
  await expect(report.getByRole('heading', { level: 1 })).toHaveText('Week 12')
  await expect(report.getByRole('heading', { level: 2, name: /^\d/ })).toHaveCount(5)

  await page.getByLabel('Title').fill(MARKUP_NAME)
  await page.getByLabel('Notes', { exact: true }).fill('The prefix is too short.')
  await expect(report.getByRole('heading', { name: 'Link budget' })).toHaveCount(0)
  await page.getByRole('radio', { name: 'Full' }).check()
  await page.getByRole('checkbox', { name: 'Link budget' }).uncheck()
  await page.getByRole('checkbox', { name: 'Baseline' }).uncheck()
  await expect(report.getByRole('heading', { level: 1 })).toHaveText(MARKUP_NAME)
  await expect(report.getByRole('heading', { level: 2, name: /^\d/ })).toHaveCount(4)
  await expect(report.getByRole('heading', { name: 'Link budget' })).toHaveCount(0)
  await expect(report.getByRole('img', { name: 'Range-Doppler maps' })).toHaveCount(2)
  await expect(report.locator('img')).toHaveCount(0)

  const html = await exported(app, 'HTML', join(folder, 'report.html'))
  expect(html).toContain('The prefix is too short.')
  expect(html).toContain('Theory against measurement')
  expect(html).not.toMatch(/<img|<h3>Link budget|Baseline/)

  const pdf = join(folder, 'report.pdf')
  expect(await exported(app, 'PDF', pdf)).toMatch(/^%PDF/)
  const { stdout, error } = spawnSync('pdftotext', [pdf, '-'], { encoding: 'utf8' })
  if (error) console.warn('Skipped: the check of the text of the PDF, which needs pdftotext.')
  else {
    const pages = stdout.split('\f').slice(0, -1)
    expect(pages[0]).toMatch(/ found .*The prefix protects.*Range-Doppler maps.*Scorecard/s)
    expect(pages[0]).not.toContain('Subcarrier spacing')
    // The lowest text of a page, other than its number, lies in the lower half of A4's 842 points.
    const boxes = spawnSync('pdftotext', ['-bbox', pdf, '-'], { encoding: 'utf8' })
      .stdout.split('<page ')
      .slice(1, -1)
    for (const words of boxes)
      expect(
        Math.max(...[...words.matchAll(/yMax="(\d+)/g)].map(([, y]) => Number(y)).filter((y) => y < 800)),
      ).toBeGreaterThan(500)
    for (const text of [
      '<img src=x',
      'The prefix is too short.',
      'Velocity (m/s)',
      'farecho study study.json',
    ])
      expect(stdout).toContain(text)
  }

  await app.menu('save')
  await expect.poll(() => app.title()).not.toMatch(/^•/)
  expect((await readProject(path)).report).toMatchObject({
    title: MARKUP_NAME,
    isFull: true,
    omittedSections: ['link-budget'],
  })
})

test('stale results are marked, and axe finds nothing serious in either theme', async ({ app }) => {
  const { page } = app
  await settled(page)
  await page.getByRole('checkbox', { name: 'Live' }).uncheck()
  await enter(page, 'Cyclic prefix', '40')
  const report = await preview(app)
  await expect(report.getByRole('heading', { level: 2 }).first()).toContainText('Stale')
  await expect(report.getByRole('row', { name: 'Cyclic prefix 9 samples 40 samples' })).toBeVisible()

  for (const theme of ['light', 'dark']) {
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
    expect(await seriousFaults(page)).toEqual([])
    await app.menu('toggle-theme')
  }
})

test('a long report is previewed in part, and its export can be cancelled', async ({ launch, folder }) => {
  const app = await launch({ files: [await makeProject(folder, 'Many', 40)] })
  await settled(app.page)
  await expect(await preview(app)).toContainText('31 more items')
  await app.page.getByRole('button', { name: 'Export HTML' }).click()
  await app.menu('cancel')
  await expect(app.page.getByTestId('summary')).toHaveText('Report: cancelled')
  expect(await app.dialogs()).toEqual([])
})
