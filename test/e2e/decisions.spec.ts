import { existsSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { encodeNpy } from '../../src/formats/npy-codec'
import { FRAME, M, N, qpsk, receive, WAVEFORM } from '../support/link'
import { expect, test } from './harness'
import { settled, tableRow } from './scene-page'

test('the dialog takes a radio.json beside the files, shows what it decided, and lets that be undone', async ({
  app,
  folder,
}) => {
  const [rx, tx] = ['air.cf32', 'tx.npy'].map((name) => join(folder, name))
  const grid = qpsk(1)
  const starts = [0, 1, 2].map((frame) => 700 + frame * (FRAME + 500))
  const paths = [{ snrDb: 25 }, { delay: 6, hertz: 4500, snrDb: 8 }]
  writeFileSync(rx, new Float32Array(receive([grid], paths, { starts, offsetHz: 7000 })))
  writeFileSync(tx, encodeNpy(grid, { complex: true, shape: [N, M], fortranOrder: true }))
  writeFileSync(join(folder, 'radio.json'), JSON.stringify({ waveform: WAVEFORM, methods: ['dft'] }))
  const { page } = app
  const dialog = page.getByRole('dialog')
  await settled(page)
  await app.drop(rx, tx)
  await expect(dialog.getByRole('status').last()).toHaveText('1 of 3 frames, from sample 700')
  await expect(dialog.getByRole('combobox', { name: 'Lock' })).toHaveValue('auto: yes')
  await expect(dialog.getByRole('textbox', { name: 'Frame period' })).toHaveAttribute(
    'placeholder',
    `auto: ${FRAME + 500}`,
  )
  await dialog
    .getByRole('button', { name: /^\d+ more$/ })
    .last()
    .click()
  await expect(dialog.getByText('radio.json: it lies beside the recording')).toBeVisible()
  await app.screenshot('decisions')

  await dialog.getByRole('button', { name: 'Turn off “Lock”' }).click()
  await expect(dialog.getByRole('status', { name: 'Warnings' })).toContainText(
    'that offset is in every velocity',
  )
  await dialog.getByRole('combobox', { name: 'Lock' }).selectOption('auto')
  await expect(dialog.getByRole('status', { name: 'Warnings' })).toHaveCount(0)
  await dialog.getByRole('button', { name: 'Import' }).click()
  await expect(page.getByText(/^Frame 0 at/)).toBeVisible()
  await settled(page)
  await page.getByRole('button', { name: 'Next frame' }).click()
  await expect(page.getByText(/^Frame 1 at .*, sample 5,040$/)).toBeVisible()
  await settled(page)
  expect(await tableRow(page, /^Detections/, 'Detection 1')).toMatchObject({
    'Velocity m/s': expect.closeTo(0, 0),
  })
  await app.screenshot('decided-capture')
})

const DATA = resolve('../shared/data')

test('measured recordings need only a drop', async ({ app }) => {
  test.skip(!existsSync(DATA), 'The sample files in ../shared/data are absent.')
  const dialog = app.page.getByRole('dialog')
  await settled(app.page)
  for (const [folder, files, status] of [
    ['lte', ['rx.ci8', 'pilots.npz'], /from sample 77,6[2-5]\d$/],
    ['nr-cell', ['rx.cf32', 'ssb.npy'], /from sample 357,802$/],
    ['wifi-packets', ['rx.ci16', 'training.npy'], /^(6[6-9]|70) of /],
    ['dab', ['rx.cf32', 'tx.npz'], /^2 of 2 frames, from sample 63,862$/],
    ['csi', ['motion.npz'], /^\d+ of \d+ frames$/],
  ] as const) {
    await app.drop(...files.map((name) => join(DATA, folder, name)))
    await expect(dialog.getByText('Reading…')).toHaveCount(0)
    await expect(dialog.getByRole('status').last(), folder).toHaveText(status)
    await app.screenshot(`drop-${folder}`)
    await dialog.getByRole('button', { name: 'Cancel' }).click()
  }
})
