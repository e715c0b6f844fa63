/** `analyze` on many frames and many machines, and with no scenario. */
import { existsSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { farecho, farechoJson, scratchFolder, unlessMissing } from '../support/programs'

const at = scratchFolder()
const run = (line) => farecho(at(), line)
const json = (line) => farechoJson(at(), line)
const timeless = (document) =>
  JSON.stringify(document, (key, value) => (key === 'elapsedMs' ? undefined : value))

const FRAMES = 5
const ANALYZE = 'analyze rx.npy --tx tx.npy --scenario scene.json --methods dft --track --neighbours silent'

describe('a recording of many frames', () => {
  let whole
  beforeAll(() => {
    const targets = [{ rangeM: 400, velocityMps: 30, snrDb: 5 }]
    writeFileSync(at('scene.json'), JSON.stringify({ targets, echoModel: 'ideal' }))
    expect(run(`simulate scene.json --frames ${FRAMES} --rx rx.npy --tx tx.npy`).stderr).not.toContain(
      'error',
    )
    whole = json(`${ANALYZE} --workers 1`)
  })

  test('gives the same results in a project made on two workers', () => {
    expect(whole.frames.map(({ index }) => index)).toEqual([...Array(FRAMES).keys()])
    expect(timeless(json(`${ANALYZE} --workers 2 --out drive.farecho`).frames)).toBe(timeless(whole.frames))
  })

  test('gives them on three threads, in a recording long enough for all to start', () => {
    expect(run('simulate scene.json --frames 200 --rx long-rx.npy --tx long-tx.npy').status).toBe(0)
    const [one, three] = [1, 3].map((workers) =>
      json(
        `analyze long-rx.npy --tx long-tx.npy --scenario scene.json --methods sic-dft --workers ${workers}`,
      ),
    )
    expect(one.frames).toHaveLength(200)
    expect(timeless(three)).toBe(timeless(one))
  })

  test('gives them in shards that are merged', () => {
    for (const shard of [1, 2])
      expect(run(`${ANALYZE} --shard ${shard}/2 --out ${shard}.json`).status).toBe(0)
    expect(timeless(json('merge 2.json 1.json'))).toBe(timeless(whole))
  })

  test('refuses a shard of another recording of the same name and size', () => {
    mkdirSync(at('other'))
    expect(run(`simulate scene.json --frames ${FRAMES} --rx other/rx.npy --tx other/tx.npy`).status).toBe(0)
    const shardOf = (folder, index) =>
      run(
        `${ANALYZE.replace('rx.npy', `${folder}/rx.npy`)} --shard ${index}/2 --out of-${index}.json --replace`,
      )
    ;[shardOf('.', 1), shardOf('other', 2)].forEach(({ status }) => expect(status).toBe(0))
    expect(run('merge of-1.json of-2.json').status).toBe(0)

    const bytes = readFileSync(at('other/rx.npy'))
    writeFileSync(at('other/rx.npy'), bytes.copyWithin(bytes.length - 2 ** 15, bytes.length - 2 ** 16))
    expect(shardOf('other', 2).status).toBe(0)
    expect(run('merge of-1.json of-2.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('made from other files'),
    })
  })

  test('a frame that will not fit is refused before the recording is searched', () => {
    const waveform = { subcarriers: 4096, symbols: 8192, cpSamples: 288 }
    writeFileSync(at('huge.json'), JSON.stringify({ waveform }))
    writeFileSync(at('huge.ci8'), '')
    truncateSync(at('huge.ci8'), 2 * 8192 * (4096 + 288))
    expect(run('analyze huge.ci8 --tx absent.npy --scenario huge.json --workers 1')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Up to \d+ symbols fit/),
    })
  })

  test.each([
    ['analyze rx.npy --scenario scene.json', '--tx: give the transmitted file'],
    ['analyze tx.npy --tx tx.npy', '--scenario: no samples in these files show a cyclic prefix'],
    [`${ANALYZE} --shard 1/2 --out part.farecho`, 'a shard is saved as JSON'],
  ])('%s is refused', (line, cause) => {
    expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) })
  })
})

const DATA = resolve('../shared/data')

describe.skipIf(!unlessMissing(existsSync(DATA), `the recordings in ${DATA}`))("other people's files", () => {
  test('the USRP files need only their rate and carrier for the path at range zero, over 80 dB, in a report', () => {
    const files = `${DATA}/usrp-ofdm/rx_samples_raw.fc32.dat --tx ${DATA}/usrp-ofdm/tx.txt`
    const { frames, decisions } = json(
      `analyze ${files} --sample-rate 200MHz --carrier 3.2GHz --methods dft --out usrp.farecho`,
    )
    expect(frames[0].startSample).toBe(28817)
    expect(decisions.join()).toContain('FFT of 4096, prefix of 512, 48.828125 kHz apart')
    for (const { detections, dynamicRangeDb } of Object.values<any>(frames[0].methods)) {
      expect(Math.abs(detections[0].rangeM)).toBeLessThan(0.75)
      expect(dynamicRangeDb).toBeGreaterThan(80)
    }
    expect(run('report usrp.farecho --out usrp.html').status).toBe(0)
  })
})
