/** The paper's figures of SINR and PSLR: against the prefix, and against iteration. */
import { predict } from '../../src/core/theory/predict'
import { fixed } from '../../src/core/messages/numbers'
import { type Blocks, claims, db, paragraphs, studyPicture, verdict } from './output'
import { studyPreset } from './presets'

export const BENCHMARKS = ['tdcc', 'fdcc', 'mtcc']
export const SIC_METHODS = ['sic-dft', 'sic-esprit']
const TAP = 82

/** The largest departure of [x, y] points from the line through the first and the last, as a share of its rise. */
function bend(points: number[][]): number {
  const [[x0, y0], [x1, y1]] = [points[0], points.at(-1)!]
  return Math.max(...points.map(([x, y]) => Math.abs((y - y0) / (y1 - y0) - (x - x0) / (x1 - x0))))
}

export function analysisFigures(): Blocks {
  const sweep = studyPreset('paper/2-prefix-length')
  const { points, values, at } = sweep
  const worst = (metric: 'sinrDb' | 'floorDb' | 'pslrDb'): number =>
    Math.max(...points.map(({ value, theory }) => Math.abs(at(value, 'dft', metric) - theory[metric]!)))
  const asymptoticError = Math.max(...points.map(({ theory }) => theory.sinrDb! - theory.asymptoticSinrDb!))

  const short = values.filter((cpSamples) => cpSamples <= TAP)
  const bends = (['sinrDb', 'pslrDb'] as const).map((metric) =>
    bend(short.map((x) => [x, at(x, 'dft', metric)])),
  )
  const { scenario } = sweep.run.study
  const strong = { ...scenario, targets: [{ ...scenario.targets[0], snrDb: 20 }] }
  const strongBend = bend(
    short.map((cpSamples) => [
      cpSamples,
      predict({ ...strong, waveform: { ...strong.waveform, cpSamples } }).sinrDb,
    ]),
  )
  const percent = (share: number): string => `${fixed(100 * share, 0)}%`
  const protectedLoss = Math.max(
    ...values.filter((x) => x >= TAP).map((x) => Math.abs(at(x, 'dft', 'sinrDb'))),
  )

  const prefix = paragraphs(
    studyPicture('paper-prefix-sinr', sweep, 'sinrDb'),
    studyPicture('paper-prefix-pslr', sweep, 'pslrDb'),
    claims(
      [
        'Theory, its approximation and simulation agree.',
        `At worst, SINR is ${db(worst('sinrDb'), 3)} from theory, the floor ${db(worst('floorDb'), 2)} and PSLR ${db(worst('pslrDb'), 2)}. The asymptotic SINR is within ${db(asymptoticError, 2)} of the exact one.`,
        verdict(worst('sinrDb') < 0.2 && worst('floorDb') < 0.3 && worst('pslrDb') < 0.5),
      ],
      [
        'SINR and PSLR worsen about linearly with the excess delay.',
        `In dB, SINR departs from a line by ${percent(bends[0])} of its change, and PSLR by ${percent(bends[1])}. For a 20 dB target, the predicted SINR departs by ${percent(strongBend)}.`,
        verdict(Math.max(...bends, strongBend) < 0.15, Math.max(...bends) < 0.15, 'at low SNR'),
      ],
      [
        'From a prefix of 82 samples, noise alone sets the limit.',
        `SINR is within ${db(protectedLoss, 3)} of the SNR.`,
        verdict(protectedLoss < 0.05),
      ],
    ),
  )
  return { prefix }
}

export function cancellationFigures(): Blocks {
  const steps = studyPreset('paper/4-iterations')
  const levels = studyPreset('paper/4-sinr-gain')
  const last = steps.values.at(-1)!
  const sinr = (label: string): number => steps.at(last, label, 'sinrDb')
  const settledAfter = (label: string, metric: 'sinrDb' | 'pslrDb'): number =>
    steps.values.find(
      (limit) => Math.abs(steps.at(limit, label, metric) - steps.at(limit, 'dft-long', metric)) < 0.2,
    ) ?? NaN
  const gain = (snrDb: number, rivals: string[]): number => {
    const of = (labels: string[]): number[] => labels.map((label) => levels.at(snrDb, label, 'sinrDb'))
    return Math.min(...of(SIC_METHODS)) - Math.max(...of(rivals))
  }
  const gains = levels.values.map((snrDb) => gain(snrDb, BENCHMARKS))
  const enough = levels.values.find((_, index) => gains.slice(index).every((each) => each > 4))
  const [dftSteps, espritSteps] = SIC_METHODS.map((label) => settledAfter(label, 'sinrDb'))
  const pslr = (label: string): number => steps.at(last, label, 'pslrDb')

  const iterations = paragraphs(
    studyPicture('paper-iterations-sinr', steps, 'sinrDb'),
    studyPicture('paper-iterations-pslr', steps, 'pslrDb'),
    studyPicture('paper-sinr-gain', levels, 'sinrDb'),
    claims(
      [
        'Both SIC methods converge in a few iterations, close to a sufficient prefix.',
        `SINR is within 0.2 dB of its ${db(sinr('dft-long'))} from iteration ${dftSteps} of SIC-DFT and ${espritSteps} of SIC-ESPRIT. Without refining its peaks, SIC-DFT stops at ${db(sinr('sic-dft-on-grid'))}.`,
        verdict(
          sinr('dft-long') - sinr('sic-dft-on-grid') < 1,
          Math.max(dftSteps, espritSteps) <= 4,
          'with peaks refined off the grid',
        ),
      ],
      [
        'Both gain more than 4 dB of SINR over TDCC, FDCC and MTCC.',
        `Over the best of the three: ${levels.values
          .map((snrDb, index) => `${db(gains[index])} at an SNR of ${db(snrDb, 0)}`)
          .slice(0, 4)
          .join(', ')}.`,
        verdict(enough === levels.values[0], enough !== undefined, `from an SNR of about ${db(enough!, 0)}`),
      ],
      [
        'The same, with an MTCC that subtracts whole echoes.',
        `${db(gain(10, ['mtcc-whole-echo']))} at an SNR of 10 dB. Its PSLR is ${db(pslr('mtcc-whole-echo'))}, against ${db(pslr('sic-dft'))} for SIC-DFT.`,
        verdict(gain(10, ['mtcc-whole-echo']) > 4),
      ],
      [
        'SIC-ESPRIT reaches a higher SINR than SIC-DFT.',
        `${db(sinr('sic-esprit'), 2)} against ${db(sinr('sic-dft'), 2)}.`,
        verdict(
          sinr('sic-esprit') > sinr('sic-dft') + 0.1,
          sinr('sic-esprit') > sinr('sic-dft-on-grid') + 0.1,
          'against an on-grid SIC-DFT',
        ),
      ],
      [
        "SIC-DFT's PSLR reaches that of a sufficient prefix in about four iterations.",
        `It is within 0.2 dB of ${db(pslr('dft-long'))} from iteration ${settledAfter('sic-dft', 'pslrDb')}.`,
        verdict(settledAfter('sic-dft', 'pslrDb') <= 5),
      ],
    ),
  )
  return { iterations }
}
