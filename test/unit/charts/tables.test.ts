import { expect, test } from 'vitest'
import { tableToCsv } from '../../../src/shared/tables/csv'
import { detectionTable, outcomes } from '../../../src/shared/tables/frame'
import { cellText } from '../../../src/shared/tables/table'
import { fixed, prefixed } from '../../../src/core/messages/numbers'

test('CSV keeps every digit and sign, and no text runs as a formula', () => {
  const columns = [
    { title: 'Name', isText: true },
    { title: 'Level', unit: 'dB', decimals: 1 },
  ]
  const rows = [
    ['=cmd|a\nb', -1.23456789],
    ['a, "b"', undefined],
    [' @x', 0],
  ]
  expect(tableToCsv({ title: '', columns, rows })).toBe(
    `Name,Level (dB)\r\n"'=cmd|a\nb",-1.23456789\r\n"a, ""b""",\r\n"' @x",0\r\n`,
  )
})

test('the detections table lists each target, then the false alarms', () => {
  const targets = [
    { rangeM: 100, velocityMps: 5 },
    { name: 'Car', rangeM: 200, velocityMps: 0 },
  ]
  const detections = [
    { rangeM: 900, velocityMps: 1, snrDb: 9 },
    { rangeM: 200.5, velocityMps: -1, snrDb: 3, target: 1 },
  ]
  expect(detectionTable('dft', outcomes(detections, targets)).rows).toEqual([
    ['Target 1 (missed)', undefined, undefined, undefined, undefined, undefined],
    ['Car', 200.5, 0.5, -1, -1, 3],
    ['False alarm', 900, undefined, 1, undefined, 9],
  ])
})

test('numbers carry a prefix and a true minus sign, and zero has no sign', () => {
  expect([28e9, 999_990, 5.86e-7, 0].map((value) => prefixed(value, 'Hz'))).toEqual([
    '28 GHz',
    '1 MHz',
    '586 nHz',
    '0 Hz',
  ])
  expect([-1.26, -0.01, NaN].map((value) => fixed(value, 1))).toEqual(['−1.3', '0.0', '–'])
})

test('rounding errors read as zero, the level of nothing as a dash, and a deviation never as zero', () => {
  const detection = { rangeM: 100 - 6e-6, velocityMps: -1e-9, snrDb: 300, rangeStdM: 2e-7, target: 0 }
  const { columns, rows } = detectionTable('', outcomes([detection], [{ rangeM: 100, velocityMps: 0 }]))
  expect(rows[0].map((cell, at) => cellText(cell, columns[at])).join(' ')).toBe(
    'Target 1 100.00 0.000 <0.001 0.00 0.000 –',
  )
})

test('azimuth, excess and parts take room only where a detection has them', () => {
  const plain = { rangeM: 600, velocityMps: 20, snrDb: 10 }
  const full = {
    ...plain,
    azimuthDeg: 12,
    azimuthStdDeg: 0.1,
    excess: 0.25,
    parts: [{ rangeM: 603, snrDb: -9 }],
  }
  expect(detectionTable('', outcomes([plain])).rows).toEqual([['Detection 1', 600, 20, 10]])
  expect(detectionTable('', outcomes([full])).rows).toEqual([
    ['Detection 1', 600, 20, 12, 0.1, 10, 25],
    ['· its part', 603, 20, undefined, undefined, -9, undefined],
  ])
})
