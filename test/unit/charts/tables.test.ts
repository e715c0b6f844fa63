import { expect, test } from 'vitest'
import { tableToCsv } from '../../../src/shared/tables/csv'
import { detectionTable, outcomes } from '../../../src/shared/tables/frame'
import { fixed, prefixed } from '../../../src/shared/text/numbers'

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
