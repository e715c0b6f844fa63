import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from './harness'
import { choose, enter, scenarioFile, tableRow } from './scene-page'

const SCENARIO = {
  array: { antennas: 4 },
  targets: [{ name: 'Drone', rangeM: 400, velocityMps: 20, azimuthDeg: 30, snrDb: 5 }],
  methods: ['joint-ml'],
}

test('a panel gives a height, and the plan shows a transmitter apart', async ({ launch, folder }, info) => {
  const app = await launch({ files: [scenarioFile(folder, SCENARIO)] })
  const { page } = app
  await expect(page.getByLabel('Range of Drone')).toBeVisible()
  await page.getByLabel('Array', { exact: true }).selectOption('Panel, 2 × 4')
  await expect(page.getByLabel('Antennas', { exact: true })).toHaveValue('8')
  await enter(page, 'Height', '120')
  await page.getByRole('button', { name: /^Site/ }).click()
  await enter(page, 'Antenna height', '30')
  await page.getByLabel('Transmitter apart').check()
  await enter(page, 'Transmitter right', '-500')
  await expect
    .poll(async () => Object.entries(await tableRow(page, /^Detections/, 'Drone')))
    .toEqual(
      expect.arrayContaining([
        [expect.stringMatching(/^Height/), expect.closeTo(120, -1)],
        [expect.stringMatching(/^Elevation/), expect.closeTo(11.14, 0)],
      ]),
    )

  await page.getByRole('tab', { name: 'Plan view' }).click()
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme })
    await page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve))),
    )
    await page.screenshot({ path: info.outputPath(`geometry-${colorScheme}.png`) })
    await page.getByLabel('Range of Drone').scrollIntoViewIfNeeded()
  }
  const svg = join(folder, 'plan.svg')
  await app.answerSave(svg)
  await choose(page, /^Export Plan view/, 'SVG')
  await expect(() => expect(readFileSync(svg, 'utf8')).toMatch(/Transmitter.*Equal range/s)).toPass()
})
