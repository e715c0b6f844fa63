import { expect, test } from './harness'
import { choose, enter, settled } from './scene-page'

test('set up an NR pattern, an array and a 3GPP target in the editor', async ({ launch }) => {
  const { page } = await launch()
  await settled(page)
  const section = (name: string) => page.getByRole('region', { name, exact: true })
  const grid = section('Resource grid')

  await test.step('what is not in use takes no room', async () => {
    for (const label of ['TDD slots', 'Antenna spacing', 'Azimuth of Truck', 'First symbol', 'Interval'])
      await expect(page.getByLabel(label, { exact: true })).toHaveCount(0)
  })

  await test.step('the grid is drawn as its pattern changes, and a bad one says why', async () => {
    await grid.getByRole('button', { name: /Resource grid/ }).click()
    await grid.getByLabel('Preset').selectOption('DDDSU, PRS alone')
    await expect(grid.locator('figcaption span')).toHaveText(['PRS'])
    await enter(page, 'DM-RS symbols', '3')
    await grid.getByLabel('Data', { exact: true }).selectOption('unknown')
    await expect(grid.locator('figcaption span')).toHaveText(['Unknown data', 'PRS', 'DM-RS'])
    await enter(page, 'PRS comb', '5')
    await expect(grid.getByRole('alert')).toHaveText(/one of 2, 4, 6, 12/)
    await page.keyboard.press('Escape')
  })

  await test.step('an array brings azimuths', async () => {
    await enter(page, 'Antennas', '4')
    await enter(page, 'Azimuth of Truck', '0.5 rad')
    await expect(page.getByLabel('Azimuth of Truck')).toHaveValue('28.648')
    await choose(page, 'Add a 3GPP class', /Small drone/)
    await expect(section('Targets')).toContainText('Small drone')
  })

  await test.step('an option with no default can be set, and left to FarEcho again', async () => {
    await page.getByRole('button', { name: 'Options of joint-ml' }).click()
    const calibrate = section('Methods').getByLabel(/^Calibrate/)
    await calibrate.selectOption('no')
    await expect(section('Methods')).toContainText('calibrate false')
    await calibrate.selectOption({ index: 0 })
    await expect(section('Methods')).not.toContainText('calibrate false')
  })

  await test.step('a rare key waits behind a button', async () => {
    await section('Waveform').getByRole('button', { name: /more$/ }).click()
    await page.getByLabel('Symbol phase').selectOption('nr')
    await section('Waveform').getByRole('button', { name: 'Fewer' }).click()
    await expect(page.getByLabel('Symbol phase')).toHaveValue('nr')
    // An array's results open on the plan view.
    await expect(page.getByRole('img', { name: /^Plan view/ })).toBeVisible()
    await page.getByRole('tab', { name: 'Range-Doppler maps' }).click()
    await settled(page)
  })
})
