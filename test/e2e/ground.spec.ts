import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from './harness'
import { choose, scenarioFile, settled } from './scene-page'

const EXAMPLE = JSON.parse(readFileSync('resources/examples/8-drones-over-ground.json', 'utf8'))

test('the ground has a tab and a section of the report, only where it was fitted', async ({
  launch,
  folder,
}, info) => {
  const app = await launch({ files: [scenarioFile(folder, { ...EXAMPLE, methods: ['dft'] })] })
  const { page } = app
  await expect(page.getByLabel('Range of Far drone')).toBeVisible()
  await settled(page)
  const tab = page.getByRole('tab', { name: 'Ground' })
  await expect(tab).toHaveCount(0)

  await page.getByLabel('Ground clutter').selectOption('adaptive')
  await tab.click()
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme })
    await settled(page)
    await page.screenshot({ path: info.outputPath(`ground-${colorScheme}.png`) })
  }

  const svg = join(folder, 'ground.svg')
  await app.answerSave(svg)
  await choose(page, 'Export Ground, as dft fitted it', 'SVG')
  await expect.poll(() => existsSync(svg)).toBe(true)
  expect(readFileSync(svg, 'utf8')).toContain('Slowest (m/s)')

  await app.menu('view-report')
  await page.getByRole('radio', { name: 'Full' }).check()
  const sentence = page.getByText(/^The ground that dft took off reaches \d+ m/)
  await sentence.scrollIntoViewIfNeeded()
  await expect(page.getByRole('img', { name: 'Ground, as dft fitted it' })).toBeVisible()
  await page.screenshot({ path: info.outputPath('ground-report.png') })
})
