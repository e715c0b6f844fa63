import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { readProject, writeProject } from '../../src/formats/project/file'
import { newItem } from '../../src/shared/project/item'
import { expect, test } from './harness'
import { settled } from './scene-page'

const RADIO = { waveform: { subcarriers: 256, symbols: 64, cpSamples: 18 }, methods: ['dft', 'joint-ml'] }
const TARGETS = [0, 12, -20].map((velocityMps, index) => ({ rangeM: 40 + 90 * index, velocityMps, snrDb: 5 }))

/** The opening example, two more scenarios, two captures of four frames, a pinned run and a study. */
async function labProject(folder: string) {
  writeFileSync(join(folder, 'radio.json'), JSON.stringify(RADIO))
  writeFileSync(join(folder, 'scene.json'), JSON.stringify({ ...RADIO, targets: TARGETS }))
  const farecho = (...words: string[]) =>
    execFileSync(process.execPath, [resolve('out/cli/index.js'), ...words], { cwd: folder, stdio: 'ignore' })
  const path = join(folder, 'Lab.farecho')
  for (const name of ['1-truck-car-drone', '7-drones-in-flight', '9-whole-street'])
    farecho('run', resolve(`resources/examples/${name}.json`), '--out', path)
  farecho(...'simulate scene.json --rx rx.npy --tx tx.npy --frames 4'.split(' '))
  for (const flags of ['--name Yard', '--name Tracked --track --frame-period 10ms'])
    farecho(...`analyze rx.npy --tx tx.npy --scenario radio.json --frames 4 ${flags} --out`.split(' '), path)
  farecho('study', resolve('resources/remedies/4-prefix.json'), '--trials', '1', '--out', path)
  const project = await readProject(path)
  await writeProject(path, {
    ...project,
    pinnedRuns: [{ ...newItem('Pinned'), run: project.captures[0].run! }],
  })
  return path
}

test("a lab's report has a page or two an item, with no JSON and no opening example", async ({
  launch,
  folder,
}) => {
  test.setTimeout(240_000)
  const app = await launch({ files: [await labProject(folder)] })
  const { page } = app
  await settled(page)
  await app.menu('view-report')
  const preview = page.getByRole('region', { name: 'Preview' })
  await expect(preview).toHaveAttribute('aria-busy', 'false')
  const items = await preview.getByRole('heading', { level: 2 }).allTextContents()
  expect(items).toHaveLength(6)
  await expect(page.getByRole('checkbox', { name: /^Truck/ })).not.toBeChecked()

  const [pdf, json] = ['lab.pdf', 'scenario.json'].map((name) => join(folder, name))
  await app.answerSave(pdf)
  await page.getByRole('button', { name: 'Export PDF' }).click()
  await expect.poll(() => existsSync(pdf), { timeout: 60_000 }).toBe(true)
  expect(readFileSync(pdf, 'latin1').match(/\/Type\s*\/Page\b/g)!.length).toBeLessThanOrEqual(
    2 * items.length,
  )
  const { stdout, error } = spawnSync('pdftotext', ['-layout', pdf, '-'], { encoding: 'utf8' })
  if (error) console.warn("Skipped: the count of each item's pages, which needs pdftotext.")
  else {
    const pages = stdout.split('\f').slice(0, -1)
    const starts = pages.flatMap((text, at) => (/(Scenario|Capture|Pinned run|Study) ·/.test(text) ? at : []))
    expect(starts).toHaveLength(items.length)
    expect(
      Math.max(...starts.map((at, index) => (starts[index + 1] ?? pages.length) - at)),
    ).toBeLessThanOrEqual(2)
    expect(stdout).not.toContain('"waveform"')
  }

  await preview.getByText('Settings, and how to reproduce this').first().click()
  await app.answerSave(json)
  await preview.getByRole('link', { name: 'Download scenario.json' }).click()
  await expect.poll(() => existsSync(json)).toBe(true)
  expect(items[0]).toContain(JSON.parse(readFileSync(json, 'utf8')).name)

  await page.getByRole('checkbox', { name: /^Truck/ }).check()
  await expect(preview.getByRole('heading', { level: 2 })).toHaveCount(7)
})
