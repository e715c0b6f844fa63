import { spawnSync } from 'node:child_process'
import { beforeAll, expect, test } from 'vitest'
import { runJob } from '../../../src/jobs/runner/in-process'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, expectTargets } from '../../support/captures'
import { pythonWith, scratchFolder, unlessMissing } from '../../support/programs'

const python = pythonWith('numpy', 'scipy')
const octave = (code) => spawnSync('octave-cli', ['--norc', '--quiet', '--eval', code], { encoding: 'utf8' })
const hasOctave = unlessMissing(octave('1;').status === 0, 'Octave')
const at = scratchFolder()

const targets = [{ rangeM: 500, velocityMps: 50, snrDb: 10 }]
const scenario = parseScenario({
  waveform: { subcarriers: 32, symbols: 16, cpSamples: 4 },
  targets,
  methods: ['sic-dft'],
})
const EXTENSIONS = ['npy', 'npz', 'mat', 'sigmf-meta', 'sigmf', 'cf32', 'cf64']

beforeAll(async () => {
  for (const extension of EXTENSIONS) {
    await runJob('simulateFiles', {
      scenario,
      frames: 3,
      writes: { rx: at(`rx.${extension}`), tx: at(`tx.${extension}`) },
    })
  }
  await runJob('simulateFiles', {
    scenario,
    writes: { rx: at('one.mat'), tx: at('one.mat'), parts: at('one.mat') },
  })
  const powerDb = Float32Array.of(0, 1, 2, 10, 11, 12)
  const map = {
    rangeM: { first: 0, step: 5, count: 3 },
    velocityMps: { first: -2, step: 2, count: 2 },
    powerDb,
  }
  for (const name of ['map.mat', 'map.npy']) await runJob('exportMap', { writes: { path: at(name) }, map })
})

test.each(EXTENSIONS)('a stack written as .%s is analysed frame by frame', async (extension) => {
  const analysis = await analyseFiles(at(`rx.${extension}`), at(`tx.${extension}`), scenario)
  expect(analysis.warnings).toEqual([])
  expect(analysis.results).toHaveLength(3)
  for (const frame of [0, 1, 2]) expectTargets(detectionsOf(analysis, frame), targets, 1)
})

test('a stack of frames of one symbol keeps its axes apart', async () => {
  const short = parseScenario({
    waveform: { symbols: 1 },
    targets: [{ rangeM: 50, snrDb: 30 }],
    methods: ['dft'],
  })
  await runJob('simulateFiles', {
    scenario: short,
    frames: 2,
    writes: { rx: at('short.npz'), tx: at('short.npz') },
  })
  expectTargets(
    detectionsOf(await analyseFiles(at('short.npz'), at('short.npz'), short), 1),
    short.targets,
    2,
  )
})

test.skipIf(!python)('NumPy and SciPy find the same values in every written format', () => {
  const script = `
import hashlib, json, os, sys, tarfile
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat
import model
os.chdir(sys.argv[1])
w = model.Waveform(N=32, M=16, cp=4)
rx, tx, one = np.load("rx.npy"), np.load("tx.npy"), loadmat("one.mat")
for name, array in [("rx", rx), ("tx", tx)]:
    assert_array_equal(loadmat(name + ".mat")[name], array)
    assert_array_equal(np.load(name + ".npz")[name], array)
assert_allclose(np.fromfile("tx.cf64", complex), np.concatenate([model.modulate(w, S) for S in tx]), atol=1e-12)
assert_allclose(one["received"], model.demodulate(w, rx[0]), atol=1e-9)
assert_allclose(one["received"], one["free"] + one["isi"] - one["ici"] + one["noise"], atol=1e-9)
archive = tarfile.open("rx.sigmf")
for read in [lambda name: open(name, "rb").read(), lambda name: archive.extractfile("rx/" + name).read()]:
    fields, data = json.loads(read("rx.sigmf-meta"))["global"], read("rx.sigmf-data")
    assert (fields["core:datatype"], fields["core:sample_rate"]) == ("cf32_le", 32 * 120e3)
    assert fields["core:sha512"] == hashlib.sha512(data).hexdigest()
    assert_array_equal(np.frombuffer(data, "<c8"), rx.astype("c8").ravel())
assert_array_equal(loadmat("map.mat")["powerDb"], np.load("map.npy"))
print(rx.shape, tx.shape, one["rx"].shape, np.load("map.npy").tolist())`
  expect(python!('-c', script, at()).trim()).toBe(
    '(3, 612) (3, 32, 16) (612, 1) [[0.0, 10.0], [1.0, 11.0], [2.0, 12.0]]',
  )
})

test.skipIf(!hasOctave)('Octave demodulates a written MAT file, and what it saves reads back', async () => {
  const { stdout } = octave(`cd('${at()}'); load one.mat; load map.mat; stack = load('tx.mat');
    symbols = reshape(rx(1:576), 36, 16);
    misfit = norm(fft(symbols(5:end, :)) / sqrt(32) - received);
    printf('%d ', misfit < 1e-9, isequal(squeeze(stack.tx(1, :, :)), tx), size(stack.tx), powerDb(3, 2), rangeM, velocityMps);
    save -v4 v4.mat rx tx; save -v6 v6.mat rx tx; save -v7 v7.mat rx tx;
    save text-rx.mat rx; save text-tx.mat tx; csvwrite('rx.csv', rx); csvwrite('tx.csv', tx);`)
  expect(stdout.trim()).toBe('1 1 3 32 16 12 0 5 10 -2 0')
  const expected = detectionsOf(
    await analyseFiles(at('one.mat'), at('one.mat'), scenario, {
      rx: { variable: 'rx' },
      tx: { variable: 'tx' },
    }),
  )
  for (const [rx, tx = rx] of [
    ['v4.mat'],
    ['v6.mat'],
    ['v7.mat'],
    ['text-rx.mat', 'text-tx.mat'],
    ['rx.csv', 'tx.csv'],
  ]) {
    expectTargets(detectionsOf(await analyseFiles(at(rx), at(tx), scenario)), expected, 1e-6)
  }
})
