import { expect, test } from './harness'
import { enter, settled, tableRow } from './scene-page'

test('selecting the quadcopter shows its spectrogram, which the report has too', async ({ launch }, info) => {
  test.slow()
  const app = await launch({ files: [`${process.cwd()}/resources/examples/9-whole-street.json`] })
  const { page } = app
  const detections = page.getByRole('region', { name: 'Detections of joint-ml' })
  const quadcopter = detections.getByRole('button', { name: 'Quadcopter', exact: true })
  await expect(quadcopter).toBeVisible({ timeout: 60_000 })
  await settled(page)
  expect((await tableRow(page, 'Detections of joint-ml', 'Quadcopter'))['Tips m/s']).toBeCloseTo(72, -1.5)
  const spectrogram = page.getByRole('region', { name: 'Spectrogram of Quadcopter, by joint-ml' })
  await expect(spectrogram).toHaveCount(0)

  await quadcopter.press('Enter')
  await expect(spectrogram.locator('canvas').first()).toBeVisible()
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme })
    // The maps are drawn first, and the charts a frame later.
    for (let frame = 0; frame < 3; frame++) await settled(page)
    await page.screenshot({ path: info.outputPath(`street-${colorScheme}.png`) })
  }
  await detections.getByRole('button', { name: 'Lorry', exact: true }).click()
  await expect(spectrogram).toHaveCount(0)

  await app.menu('view-report')
  await expect(page.getByRole('img', { name: 'Spectrogram of Quadcopter, by joint-ml' })).toBeVisible()
})

test("a target's length and rotors take no room until they are used", async ({ launch }) => {
  const { page } = await launch()
  await settled(page)
  const [length, rate] = ['Length', 'Rotor rate'].map((label) => page.getByLabel(label, { exact: true }))
  await expect(length).toHaveCount(0)
  const toggle = page.getByRole('button', { name: 'Lengths and rotors' })
  await toggle.click()
  await expect(length).toHaveCount(3)
  const count = page.getByLabel('Rotors', { exact: true }).last()
  await count.fill('4')
  await count.press('Enter')
  await toggle.click()
  await expect(length).toHaveCount(0)
  await expect(rate).toHaveValue('95 Hz')

  await enter(page, 'Rotor rate', '0')
  await expect(page.getByText(/^Rotor rate of .*must be at least 0.1 Hz/)).toBeVisible()
  await enter(page, 'Rotors', '')
  await expect(rate).toHaveCount(0)
})
