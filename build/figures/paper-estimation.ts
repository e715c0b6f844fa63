/** The paper's figures of detection and of RMSE. */
import { fixed, significant } from '../../src/core/messages/numbers'
import { type Blocks, claims, db, paragraphs, studyPicture, verdict } from './output'
import { BENCHMARKS, SIC_METHODS } from './paper-cancellation'
import { type Statistic, studyPreset } from './presets'

export function detectionFigures(): Blocks {
  const sweep = studyPreset('paper/6-detection')
  const { values } = sweep
  const pd = (pfa: number, label: string): number => sweep.at(pfa, label, 'pd')
  const listed = (pfa: number, labels: string[]): string =>
    labels.map((label) => `${label} ${fixed(pd(pfa, label), 2)}`).join(', ')
  const leads = (rivals: string[]): boolean =>
    values.every((pfa) => rivals.every((label) => pd(pfa, 'sic-dft') >= pd(pfa, label)))
  const closeFrom = values.find((_, index) =>
    values.slice(index).every((pfa) => pd(pfa, 'dft-long') - pd(pfa, 'sic-dft') < 0.05),
  )
  const detection = paragraphs(
    studyPicture('paper-detection', sweep, 'pd'),
    claims(
      [
        'SIC-DFT finds both targets more often than DFT, TDCC, FDCC and MTCC.',
        `At P_FA 1e−7: ${listed(1e-7, ['sic-dft', 'dft', ...BENCHMARKS])}.`,
        verdict(leads(['dft', ...BENCHMARKS])),
      ],
      [
        'The same, with an MTCC that subtracts whole echoes.',
        `At P_FA 1e−7: ${listed(1e-7, ['mtcc-whole-echo'])}. At 1e−4 it has ${significant(sweep.at(1e-4, 'mtcc-whole-echo', 'falseAlarms'), 2)} false alarms a frame, and SIC-DFT ${significant(sweep.at(1e-4, 'sic-dft', 'falseAlarms'), 2)}.`,
        verdict(leads(['mtcc-whole-echo'])),
      ],
      [
        'SIC-DFT comes close to a sufficient prefix.',
        `At P_FA 1e−5: ${listed(1e-5, ['sic-dft', 'dft-long'])}. At 1e−9: ${listed(1e-9, ['sic-dft', 'dft-long'])}.`,
        verdict(closeFrom === values[0], closeFrom !== undefined, `from P_FA ${significant(closeFrom)}`),
      ],
    ),
  )
  return { detection }
}

export function errorFigures(): Blocks {
  const sweep = studyPreset('paper/7-rmse')
  const { values, at } = sweep
  const metres = (label: string): string => `${significant(at(-10, label, 'rangeRmseM'), 2)} m`
  const speed = (label: string): string => `${significant(at(-10, label, 'velocityRmseMps'), 2)} m/s`
  const over = (a: string, b: string, metric: Statistic = 'rangeRmseM', snrDb = -10): number =>
    at(snrDb, a, metric) / at(snrDb, b, metric)
  const beats = (label: string, rivals: string[]): number[] =>
    values.filter((snrDb) => rivals.every((rival) => over(label, rival, 'rangeRmseM', snrDb) < 1))
  const refined = ['dft', 'esprit', ...BENCHMARKS]
  const always = (rivals: string[]): boolean =>
    SIC_METHODS.every((label) => beats(label, rivals).length === values.length)
  const where = (levels: number[]): string =>
    levels.length === 0 ? 'at no SNR' : `at ${levels.map((snrDb) => fixed(snrDb, 0)).join(', ')} dB`
  const gaps = (metric: Statistic): number[] => [
    over('sic-dft', 'dft-long', metric),
    over('sic-esprit', 'esprit-long', metric),
  ]
  const times = (ratios: number[]): string => ratios.map((ratio) => fixed(ratio, 1)).join(' and ')
  const bound = sweep.points[values.indexOf(-10)].theory.crbRangeM!

  const rmse = paragraphs(
    studyPicture('paper-rmse-range', sweep, 'rangeRmseM'),
    studyPicture('paper-rmse-velocity', sweep, 'velocityRmseMps'),
    claims(
      [
        `At ${db(-10, 0)}, SIC-ESPRIT's RMSE is about a tenth of the benchmarks'.`,
        `SIC-ESPRIT has ${metres('sic-esprit')} and ${speed('sic-esprit')}, the on-grid DFT ${metres('dft-on-grid')} and ${speed('dft-on-grid')}, and the refined DFT ${metres('dft')} and ${speed('dft')}.`,
        verdict(
          over('dft', 'sic-esprit') > 7,
          over('dft-on-grid', 'sic-esprit') > 7,
          'against the on-grid DFT',
        ),
      ],
      [
        'Both SIC methods beat every benchmark at every SNR.',
        `In range, SIC-DFT beats all the refined benchmarks ${where(beats('sic-dft', refined))}, and SIC-ESPRIT ${where(beats('sic-esprit', refined))}. At ${db(-10, 0)} SIC-DFT has ${metres('sic-dft')}, TDCC ${metres('tdcc')}, MTCC ${metres('mtcc')}, and MTCC with whole echoes ${metres('mtcc-whole-echo')}.`,
        verdict(always(refined), always(['dft-on-grid']), 'against the on-grid DFT'),
      ],
      [
        'In range, both nearly reach their sufficient-prefix counterparts.',
        `At ${db(-10, 0)} they have ${times(gaps('rangeRmseM'))} times their RMSE. The Cramér-Rao bound of the standard prefix is ${significant(bound, 2)} m.`,
        verdict(Math.max(...gaps('rangeRmseM')) < 1.25),
      ],
      [
        'In velocity a gap remains, because the long prefix makes the frame longer.',
        `They have ${times(gaps('velocityRmseMps'))} times the RMSE.`,
        verdict(
          gaps('velocityRmseMps').every((gap, index) => gap > Math.max(1.25, gaps('rangeRmseM')[index])),
        ),
      ],
    ),
  )
  return { rmse }
}
