import { expect, test } from './harness'
import { scenarioFile, settled } from './scene-page'
import { textFaults } from './text-faults'

test('at 1280 × 720 the maps have most of the room, and long names and good news cover nothing', async ({
  launch,
  folder,
}) => {
  const name = 'Articulated lorry on the northern bridge'
  const targets = [{ name, rangeM: 1034.567, velocityMps: -123.456, snrDb: 10 }]
  const scenario = {
    name: `${name}, second attempt`,
    targets,
    methods: ['dft', { method: 'sic-dft', label: 'SIC with twenty iterations' }],
  }
  const app = await launch({ files: [scenarioFile(folder, scenario)] })
  const { page } = app
  await expect(page.getByLabel(`Range of ${name}`)).toBeVisible()
  await settled(page)
  const box = async (region: string | RegExp) =>
    (await page.getByRole('region', { name: region }).boundingBox())!
  const [maps, last] = [await box('Range-Doppler maps'), await box(/^Detections/)]
  expect(maps.height / (last.y + last.height - maps.y)).toBeGreaterThan(0.6)
  expect(await textFaults(page)).toEqual([])

  await page.getByRole('application').first().hover()
  await expect(page.getByText(/^Click to move the cuts/)).toBeVisible()
  await app.menu('pin')
  await expect(page.getByRole('contentinfo').getByText(/^Pinned as/)).toBeVisible()
  await expect(page.getByText(/^Click to move the cuts/)).toHaveCount(0)
})

test('of 256 targets, the one picked in the table comes into the editor', async ({ launch, folder }) => {
  const targets = Array.from({ length: 256 }, (_, index) => ({
    name: `T${index}`,
    rangeM: 40 + 75 * (index % 16),
    velocityMps: 35 * Math.floor(index / 16) - 260,
    snrDb: 0,
  }))
  const { page } = await launch({ files: [scenarioFile(folder, { targets, methods: ['dft'] })] })
  await expect(page.getByText('1 to 6 of 256')).toBeVisible()
  await page.getByRole('rowheader', { name: /^T255/ }).click()
  await expect(page.getByLabel('Range of T255')).toHaveValue('1165')
  await expect(page.getByLabel('Carrier', { exact: true })).toBeInViewport()
})

test("a warning's button mends it, and undo brings it back", async ({ launch, folder }) => {
  const scenario = {
    echoModel: 'ideal',
    impairments: { rippleDb: 1 },
    targets: [{ rangeM: 300, snrDb: 0 }],
    methods: ['dft'],
  }
  const app = await launch({ files: [scenarioFile(folder, scenario)] })
  const fix = app.page
    .getByRole('status', { name: 'Warnings' })
    .getByRole('button', { name: 'Set “Echo model” to bandlimited' })
  await fix.click()
  await expect(fix).toHaveCount(0)
  await app.menu('undo')
  await expect(fix).toBeVisible()
})
