/** Tables that only reports have. */
import type { KeyInfo } from '../../core/messages/keys'
import type { FrameResult, Quality } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'
import { ROTOR_KEYS, TARGET_KEYS } from '../../core/scenario/target'
import { coverage } from '../../core/waveform/coverage'
import { predict, type TargetBound } from '../../core/theory/predict'
import { targetName } from '../text/target-name'
import { detectionTable, outcomes, snrNote } from '../tables/frame'
import { withoutEmptyColumns, type Table } from '../tables/table'

export function targetTable({ targets }: Scenario): Table {
  const keys = ['rangeM', 'velocityMps', 'snrDb', 'rcsM2', 'azimuthDeg', 'heightM', 'lengthM'] as const
  const rotorKeys = Object.keys(ROTOR_KEYS) as (keyof typeof ROTOR_KEYS)[]
  return withoutEmptyColumns({
    title: 'Targets',
    columns: [
      { title: 'Target', isText: true },
      ...keys.map((key) => ({
        title: TARGET_KEYS[key].title,
        unit: TARGET_KEYS[key].unit,
        decimals: key === 'rcsM2' ? undefined : 2,
      })),
      ...Object.values<KeyInfo>(ROTOR_KEYS).map(({ title, unit }) => ({ title, unit })),
    ],
    rows: targets.map((target, index) => [
      targetName(target, index),
      ...keys.map((key) => target[key]),
      ...rotorKeys.map((key) => target.rotors?.[key]),
    ]),
  })
}

export function coverageTable({ waveform }: Scenario, frame?: FrameResult): Table {
  const limits = frame?.coverage ?? coverage(waveform)
  return withoutEmptyColumns({
    title: 'Coverage',
    columns: [
      { title: 'Range bin', unit: 'm' },
      { title: 'Velocity bin', unit: 'm/s' },
      { title: 'Protected range', unit: 'm', decimals: 1 },
      { title: 'Unambiguous range', unit: 'm', decimals: 1 },
      { title: 'Unambiguous velocity', unit: '± m/s', decimals: 1 },
    ],
    rows: [
      [
        limits.rangeResolutionM,
        limits.velocityResolutionMps,
        frame?.coverage ? undefined : limits.protectedRangeM,
        limits.maxRangeM,
        limits.maxVelocityMps,
      ],
    ],
  })
}

/** The scores of the frame as received, from the plain DFT or from where an iterating method began. */
function receivedQuality({ methods }: Scenario, frame: FrameResult): Quality | undefined {
  const results = methods.flatMap(({ label, sufficientCp }) =>
    sufficientCp ? [] : (frame.methods[label] ?? []),
  )
  return (
    results.find(({ method }) => method === 'dft') ?? results.find(({ history }) => history[0])?.history[0]
  )
}

export function receivedFrameTable(scenario: Scenario, frame?: FrameResult): Table {
  const { sinrDb, sidelobeFloorDb, targets } = predict(scenario)
  const measured = frame && receivedQuality(scenario, frame)
  const pairs: [string, number, number | undefined][] = [
    ['Sidelobe floor', sidelobeFloorDb, measured?.floorDb],
  ]
  if (targets.length > 0) {
    const weakestPslrDb = Math.max(...targets.map(({ pslrDb }) => pslrDb))
    pairs.push(['SINR', sinrDb, measured?.sinrDb], ['PSLR', weakestPslrDb, measured?.pslrDb])
  }
  return withoutEmptyColumns({
    title: 'The frame as received',
    columns: [
      { title: 'Quantity', isText: true },
      ...['Theory', 'Measured', 'Difference'].map((title) => ({ title, unit: 'dB', decimals: 2 })),
    ],
    rows: pairs.map(([name, theory, value]) => [
      name,
      theory,
      value,
      value === undefined ? value : value - theory,
    ]),
  })
}

/** Each found target's errors beside the Cramér-Rao bound, which is not that of a sufficient prefix. */
export function errorTable(scenario: Scenario, frame: FrameResult, bounds: TargetBound[]): Table {
  const boundOf = (label: string, target: number): TargetBound | undefined =>
    scenario.methods.some((entry) => entry.label === label && entry.sufficientCp) ? undefined : bounds[target]
  return withoutEmptyColumns({
    title: 'Errors against the Cramér-Rao bound',
    columns: [
      { title: 'Target', isText: true },
      { title: 'Method', isText: true },
      { title: 'Range error', unit: 'm', decimals: 4 },
      { title: 'Range CRB', unit: 'm', decimals: 4, isNeverZero: true },
      { title: 'Velocity error', unit: 'm/s', decimals: 4 },
      { title: 'Velocity CRB', unit: 'm/s', decimals: 4, isNeverZero: true },
    ],
    rows: scenario.targets.flatMap((target, index) =>
      Object.entries(frame.methods).flatMap(([label, { detections }]) =>
        detections
          .filter((detection) => detection.target === index)
          .map(({ rangeM, velocityMps }) => [
            targetName(target, index),
            label,
            rangeM - target.rangeM,
            boundOf(label, index)?.crbRangeM,
            velocityMps - target.velocityMps,
            boundOf(label, index)?.crbVelocityMps,
          ]),
      ),
    ),
  })
}

/** Every method's detections, with at most `limit` rows for each. */
export function allDetectionsTable(scenario: Scenario, frame: FrameResult, limit = Infinity): Table {
  const labelled = Object.entries(frame.methods).flatMap(([label, { detections, missed }]) =>
    outcomes(detections, missed && scenario.targets)
      .slice(0, limit)
      .map((outcome) => ({ ...outcome, label })),
  )
  const { columns, rows } = detectionTable('', labelled)
  return {
    title: scenario.targets.length > 0 ? 'Against the truth' : 'Strongest first',
    columns: [{ title: 'Method', isText: true }, ...columns],
    rows: rows.map((row, index) => [labelled[index].label, ...row]),
    note: snrNote(frame),
  }
}
