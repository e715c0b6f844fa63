import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { readProject } from '../../src/formats/project/file'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { enter, scenarioFile, settled, tableRow } from './scene-page'

const FLIGHT = {
  waveform: { subcarriers: 64, symbols: 32 },
  array: { antennas: 4 },
  time: { frames: 8, intervalS: 0.5 },
  targets: [
    {
      name: 'Drone',
      rangeM: 600,
      azimuthDeg: -30,
      snrDb: 0,
      waypoints: [{ timeS: 3.5, rangeM: 560, azimuthDeg: -22 }],
    },
    { name: 'Car', rangeM: 300, velocityMps: -20, azimuthDeg: 20, snrDb: 0 },
  ],
  detector: { pfa: 1e-7 },
  methods: ['joint-ml'],
}

test('a flight is tracked, played, edited on the plan, exported, saved and reported', async ({
  launch,
  folder,
}) => {
  const app = await launch()
  const { page } = app
  await settled(page)
  await expect(page.getByRole('tab', { name: /Plan|Track/ })).toHaveCount(0)
  await expect(page.getByRole('group', { name: 'Playback' })).toHaveCount(0)

  await app.drop(scenarioFile(folder, FLIGHT))
  await expect(page.getByRole('img', { name: 'Plan view of joint-ml' })).toBeVisible()
  await expect
    .poll(() => tableRow(page, 'Track scores', 'joint-ml'))
    .toMatchObject({ Tracks: 2, Switches: 0 })

  await page.getByRole('button', { name: 'Play', exact: true }).click()
  await expect(page.getByTestId('moment')).toHaveText('Frame 7 at 3.5 s')
  await expect
    .poll(async () => Number((await tableRow(page, /^Detections/, 'Car'))['Range m']))
    .toBeCloseTo(370, 0)
  expect(await seriousFaults(page)).toEqual([])

  const handle = (await page
    .getByRole('button', { name: 'Move waypoint 1 of Drone on the plan' })
    .boundingBox())!
  await page.mouse.move(handle.x + 12, handle.y + 12)
  await page.mouse.down()
  await page.mouse.move(handle.x + 32, handle.y + 12, { steps: 3 })
  await page.mouse.up()
  await page.getByRole('button', { name: 'Paths…' }).click()
  expect(Number(await page.getByLabel('Azimuth of waypoint 1').inputValue())).toBeGreaterThan(-20)
  await enter(page, 'Range of waypoint 1', '0.55 km')
  await page.getByRole('button', { name: 'Done' }).click()
  await page.getByRole('tab', { name: 'Track list' }).click()
  const list = page.getByRole('region', { name: 'Tracks of joint-ml' })
  await expect(list.getByRole('cell', { name: /^(549\.\d|550\.\d)$/ })).toBeVisible()

  const csv = join(folder, 'tracks.csv')
  await app.answerSave(csv)
  await list.getByRole('button', { name: /as CSV/ }).click()
  await expect.poll(() => existsSync(csv)).toBe(true)
  expect(readFileSync(csv, 'utf8').trim().split('\n')).toHaveLength(1 + 2 * 8)

  const path = join(folder, 'flight.farecho')
  await app.saveAs(path)
  expect((await readProject(path)).scenarios.at(-1)!.run!.tracking!.tracks['joint-ml']).toHaveLength(2)
  await app.menu('view-report')
  await expect(
    page.getByRole('region', { name: 'Preview' }).getByRole('img', { name: 'Plan view of joint-ml' }),
  ).toBeAttached({ timeout: 60_000 })
})

test("a capture's tracks open from its project, and play", async ({ launch, folder }) => {
  scenarioFile(folder, FLIGHT)
  for (const line of [
    'simulate scenario.json --rx rx.npy --tx tx.npy',
    'analyze rx.npy --tx tx.npy --scenario scenario.json --frame-period 500ms --track --out flight.farecho',
  ])
    execFileSync(process.execPath, [resolve('out/cli/index.js'), ...line.split(' ')], {
      cwd: folder,
      stdio: 'ignore',
    })
  const { page } = await launch({ files: [join(folder, 'flight.farecho')] })
  await page.getByRole('tab', { name: 'Plan view' }).click()
  await expect(page.getByRole('img', { name: 'Plan view of joint-ml' })).toBeVisible()
  await expect.poll(() => tableRow(page, 'Track scores', 'joint-ml')).toMatchObject({ Tracks: 2, Missed: 0 })
  await page.getByRole('button', { name: 'Play', exact: true }).click()
  await expect.poll(async () => (await tableRow(page, /^Detections/, 'Car'))['Range m']).toBeCloseTo(370, 0)
  await page.getByRole('checkbox', { name: 'Track', exact: true }).uncheck()
  await expect(page.getByRole('group', { name: 'Playback' })).toHaveCount(0)
})
