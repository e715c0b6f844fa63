import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate'
import { fakeReceiver } from '../support/receivers'
import { seriousFaults } from './accessibility'
import { type App, expect, test } from './harness'
import { choose, enter, scenarioFile, settled, tableRow } from './scene-page'

const SCENE = { name: 'Street', targets: [{ rangeM: 600, velocityMps: 20, snrDb: 10 }], methods: ['dft'] }
const WITH_OWN = { ...SCENE, methods: ['dft', { method: 'own', label: 'mine' }] }

const press = ({ page }: App, name: string) =>
  page.getByRole('main').getByRole('button', { name, exact: true }).click()
const scorecard = async ({ page }: App, label: string) => tableRow(page, 'Scorecard', label)

test('a program is added, runs once agreed, and its saved results open without it', async ({
  launch,
  folder,
}) => {
  const program = fakeReceiver(folder)
  let app = await launch({ files: [scenarioFile(folder, SCENE)] })
  await settled(app.page)
  await choose(app.page, 'Add a method', /Your own program/)
  await expect(app.page.getByText('Type its command at the left')).toBeVisible()
  await enter(app.page, 'Command', program.command())
  await app.page.getByRole('button', { name: 'Options of own' }).click()
  await enter(app.page, 'Label', 'mine')
  await expect(app.page.getByText('“mine” is your own program. Press Run to start it.')).toBeVisible()

  await app.answerMessage('Cancel')
  await press(app, 'Run')
  await expect.poll(async () => (await app.dialogs()).at(-1)?.detail).toContain(program.command())
  await app.answerMessage('Run')
  expect(program.starts()).toBe(0)
  await press(app, 'Run')
  await expect.poll(() => scorecard(app, 'mine')).toMatchObject({ Found: 1 })
  await app.screenshot('own-receiver')
  expect(await seriousFaults(app.page)).toEqual([])
  await expect.poll(program.remains).toEqual([])

  const saved = join(folder, 'own.farecho')
  await app.saveAs(saved)
  const entries = unzipSync(readFileSync(saved))
  expect(strFromU8(entries['project.json'])).not.toContain('receiver.cjs')
  await app.requestClose()
  await app.waitForExit()

  const started = program.starts()
  app = await launch({ files: [saved] })
  await expect.poll(() => scorecard(app, 'mine')).toMatchObject({ Found: 1 })
  await enter(app.page, 'Seed', '5')
  await expect(app.page.getByText('Press Run to start it')).toBeVisible()

  // The label has a command on this computer, and still neither a scenario, a project nor the page can start it.
  await app.drop(scenarioFile(folder, { ...WITH_OWN, name: 'Borrowed label' }))
  await expect(app.page.getByRole('heading', { name: 'Borrowed label' })).toBeVisible()
  await expect(app.page.getByText('Press Run to start it')).toBeVisible()
  const receivers = { mine: { command: program.command(), timeoutS: 5 } }
  const job = { id: 'a', kind: 'runScenario', request: { scenario: WITH_OWN }, background: false }
  expect((await app.call('runJob', { ...job, receivers })).failure.message).toContain('was not allowed')
  expect((await app.call('runJob', { ...job, request: { ...job.request, receivers } })).ok).toBe(false)

  const named = strFromU8(entries['project.json']).replaceAll(
    /"method":\s*"own"/g,
    (entry) => `${entry},"command":${JSON.stringify(program.command())}`,
  )
  writeFileSync(join(folder, 'named.farecho'), zipSync({ ...entries, 'project.json': strToU8(named) }))
  await app.answerMessage('Don’t Save')
  await app.drop(join(folder, 'named.farecho'))
  await expect(app.page.getByText(/command: unknown key/)).toBeVisible()
  expect(program.starts()).toBe(started)
})

test('Cancel ends a program that hangs in a study, and so does closing the window', async ({
  launch,
  folder,
}) => {
  const program = fakeReceiver(folder)
  const file = join(folder, 'study.json')
  writeFileSync(
    file,
    JSON.stringify({ scenario: WITH_OWN, sweep: { parameter: 'snrDb', values: [0, 10] }, trials: 20 }),
  )
  const app = await launch({ files: [file] })
  await enter(app.page, 'Command', program.command('crash', 4))
  await app.answerMessage('Run')
  await press(app, 'Run')
  await expect(app.page.getByText(/1 trial failed.*out of cheese/)).toBeVisible()
  await expect(app.page.getByTestId('study-state')).toContainText('40')
  await app.screenshot('own-receiver-study')

  await enter(app.page, 'Command', program.command('hang', 'all'))
  await app.answerMessage('Run')
  await app.menu('run')
  await expect.poll(program.hangs).toBeGreaterThan(0)
  await press(app, 'Cancel')
  await expect.poll(program.remains).toEqual([])

  const hangs = program.hangs()
  await app.menu('run')
  await expect.poll(program.hangs).toBeGreaterThan(hangs)
  await app.answerMessage('Don’t Save')
  await app.requestClose()
  await app.waitForExit()
  await expect.poll(program.remains).toEqual([])
})
