import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { decodeNpy } from '../../src/formats/npy-codec'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { makeProject } from './project-steps'
import { choose, enter, settled } from './scene-page'

const FIXTURE = join(process.cwd(), 'test/fixtures/version-1.farecho')

const rowsOf = (page: Page, table: string) => page.getByRole('region', { name: table }).locator('tbody tr')

test('two pinned runs show what differs, and what a longer prefix gains', async ({ app, folder }) => {
  const { page } = app
  await settled(page)
  await app.menu('view-compare')
  await expect(page.getByRole('heading', { name: 'Choose two or more runs' })).toBeVisible()

  await app.menu('view-scene')
  await page.getByRole('button', { name: 'Pin', exact: true }).click()
  await enter(page, 'Cyclic prefix', '128')
  await settled(page)
  await page.getByRole('button', { name: 'Pin', exact: true }).click()
  await app.menu('view-compare')
  await expect(rowsOf(page, 'Parameters that differ')).toHaveText([/Cyclic prefix\s*9 samples\s*128 samples/])
  await expect(page.getByRole('application', { name: 'Map of B · dft' })).toBeVisible()
  await expect(page.getByRole('note')).toContainText('The velocity axes differ')

  const sinrChange = rowsOf(page, 'Metrics').last().getByRole('cell').nth(6)
  await expect(sinrChange).toHaveText(/^\+2\d\.\d$/)
  const path = join(folder, 'difference.npy')
  await app.answerSave(path)
  await choose(page, 'Export Difference map', /as NPY/)
  await expect.poll(() => existsSync(path)).toBe(true)
  const levels = Float64Array.from(decodeNpy(readFileSync(path)).data).sort()
  // Theory puts the floor 21.7 dB over the noise with the short prefix, and at the noise with the long one.
  expect(levels[levels.length >> 1]).toBeCloseTo(-21.7, -0.5)

  await page.getByRole('button', { name: /^B: make .* the baseline/ }).click()
  await expect(sinrChange).toHaveText(/^−2\d\.\d$/)
  await page.getByLabel('Method of B').selectOption('joint-ml')
  await expect(page.getByRole('application', { name: 'Map of B · joint-ml' })).toBeVisible()

  for (const theme of ['light', 'dark']) {
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
    expect(await seriousFaults(page)).toEqual([])
    await app.menu('toggle-theme')
  }
})

test('runs, captures and studies of another project are compared, and nothing changes', async ({
  launch,
}) => {
  const app = await launch({ files: [FIXTURE] })
  const { page } = app
  await settled(page)
  await app.menu('view-compare')
  await app.answerOpen(FIXTURE)
  await page.getByRole('button', { name: 'Other project…' }).click()
  const other = page.getByRole('region', { name: 'version-1.farecho' })
  await other.getByRole('checkbox', { name: 'Two frames' }).check()
  await rowsOf(page, 'Metrics').nth(2).click()
  await expect(page.getByRole('note')).toContainText("A capture's levels are over its median")

  await page.getByRole('tab', { name: 'Studies' }).click()
  await page.getByLabel('Metric of chart 1').selectOption('SINR')
  await expect(page.getByRole('img', { name: 'SINR against cyclic prefix' })).toBeVisible()
  await expect(page.getByText('All the parameters are the same.')).toBeVisible()
  expect(await seriousFaults(page)).toEqual([])

  await page.getByRole('button', { name: 'Close version-1.farecho' }).click()
  await expect(page.getByRole('heading', { name: 'Choose two or more studies' })).toBeVisible()
  expect(await app.title()).not.toMatch(/^•/)
})

test('of 100 runs all are in the table, and the one that is picked is drawn', async ({ launch, folder }) => {
  const app = await launch({ files: [await makeProject(folder, 'Many', 100)] })
  const { page } = app
  await settled(page)
  await app.menu('view-compare')
  await page.getByLabel('Choose all of Pinned runs').click()
  await expect(rowsOf(page, 'Metrics')).toHaveCount(100)
  await expect(page.getByText('6 of 100 drawn')).toBeVisible()
  await rowsOf(page, 'Metrics').last().click()
  await expect(page.getByLabel('Map of CV · dft')).toBeVisible()
})
