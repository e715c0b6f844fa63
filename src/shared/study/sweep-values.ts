/** A sweep's values as they are typed, and values to start from. */
import { InputError } from '../../core/messages/input-error'
import { coverage } from '../../core/waveform/coverage'
import { overlap, pathsOf, type Study, type Sweep } from '../../core/study/study'
import { MAX_SWEEP_VALUES, studySchema } from './schema'
import { parseQuantity, type UnitName, unitNameOf } from '../schema/units'
import { type SweepParameter, sweepParameters } from './parameters'

/** Takes the noise out of the last digit, so that 0.1 + 0.2 is 0.3. */
const tidy = (value: number): number => Number(value.toPrecision(12))

function expandRange(text: string, unit: UnitName): number[] {
  const numbers = text.split(':').map((part) => parseQuantity(part, unit))
  const [first, step, last] = numbers.length === 2 ? [numbers[0], 1, numbers[1]] : numbers
  if (step === 0) throw new InputError(`the step of "${text}" is zero`)
  const count = Math.floor((last - first) / step + 1e-9) + 1
  if (numbers.length > 3 || !(count >= 1)) throw new InputError(`expected first:step:last, not "${text}"`)
  if (count > MAX_SWEEP_VALUES) throw new InputError(`"${text}" has more than ${MAX_SWEEP_VALUES} values`)
  return Array.from({ length: count }, (_, index) => tidy(tidy(first) + tidy(index * step)))
}

/** Splits "0:8:32, 82, 1.2 km" into values for the study's schema to read. */
export function splitValues(text: string, unit?: string): (string | number)[] {
  if (/\d,0\d\d(?!\d)/.test(text))
    throw new InputError('commas separate the values, so leave them out of thousands')
  const entries = text.replace(/^\[|\]$/g, '').split(/[,;]/)
  return entries
    .map((entry) => entry.trim())
    .filter(Boolean)
    .flatMap<string | number>((entry) => (entry.includes(':') ? expandRange(entry, unitNameOf(unit)) : entry))
}

export function valuesText(values: number[]): string {
  return values
    .map((value) => (value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : value))
    .join(', ')
}

const LEVELS_DB = [-20, -10, 0, 10, 20, 30]
const AZIMUTHS_DEG = [-60, -30, 0, 30, 60]
const USUAL_VALUES: Record<string, number[]> = {
  powerRatioDb: [0, 10, 20, 30, 40, 50],
  separationBins: [0.25, 0.5, 1, 2, 4],
  pfa: [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3],
  adcBits: [4, 6, 8, 10, 12],
  velocityMps: [-60, -30, 0, 30, 60],
  carrierOffsetHz: [10, 100, 1000],
  phaseNoiseHz: [0.001, 0.01, 0.1, 1],
  clutterRangeM: [100, 200, 400, 800],
  windMps: [0, 2, 5, 10, 20],
  clutterNearM: [0, 25, 50, 100],
  clutterFalloff: [0, 1, 2, 3, 4],
  clutterSpreadDb: [0, 4, 8, 12],
  maxRangeM: [500, 1000, 2000, 4000],
  smoothing: [0.3, 0.4, 0.5, 0.6, 0.7],
  tolerance: [1e-5, 1e-4, 1e-3, 1e-2, 0.1],
  lengthSamples: [0, 16, 32, 64, 128],
  rippleDb: [0.1, 0.3, 1, 3],
  antennaGainDb: [0.1, 0.3, 1, 3],
  antennaPhaseDeg: [1, 3, 10, 30],
  imageDb: [20, 30, 40, 50],
  amplifierBackoffDb: [3, 6, 9, 12, 15],
  antennas: [1, 2, 4, 8],
  azimuthDeg: AZIMUTHS_DEG,
  reflectorAzimuthDeg: AZIMUTHS_DEG,
  heightM: [10, 30, 100, 300],
  reflectorHeightM: [0, 10, 30],
  tiltDeg: [-10, 0, 10, 20],
  beamwidthDeg: [30, 65, 90, 120],
  verticalBeamwidthDeg: [10, 20, 40, 65],
  terrain: [-30, -20, -10, 0],
  isolationDb: [60, 80, 100, 120],
  repeatSymbols: [1, 2, 4, 8],
  guardComb: [1, 2, 4, 8],
  prsComb: [2, 4, 6, 12],
  prsSymbols: [2, 4, 6, 12],
  dmrsSymbols: [1, 2, 3, 4],
  specialSymbols: [2, 6, 10],
  slotSymbols: [12, 14],
  foldSamples: [16, 32, 64, 128],
}

function candidates({ scenario }: Study, parameter: string): number[] {
  const key = parameter.split('.').at(-1)!
  if (key === 'cpSamples')
    return [0, 1, 2, 3, 4, 6, 8].map((eighths) => Math.round((scenario.waveform.subcarriers * eighths) / 8))
  if (['rangeM', 'reflectorRangeM', 'farthestM'].includes(key))
    return [0.1, 0.3, 0.5, 0.7, 0.9].map((share) =>
      Number((share * coverage(scenario.waveform).maxRangeM).toPrecision(2)),
    )
  if (key in USUAL_VALUES) return USUAL_VALUES[key]
  const now = pathsOf(scenario, parameter)[0].reduce<unknown>(
    (node, step) => Reflect.get(Object(node), step),
    scenario,
  )
  const centre = typeof now === 'number' ? now : 0
  if (/Db[im]?$/.test(key)) return LEVELS_DB.map((level) => tidy(level + (key === 'snrDb' ? 0 : centre)))
  return centre === 0 ? [0, 1, 2, 4, 8] : [0.25, 0.5, 1, 1.5, 2].map((factor) => tidy(factor * centre))
}

/** A sweep of this parameter over values that the study allows. */
export function suggestedSweep(study: Study, parameter: string): Sweep {
  const { schema } = sweepParameters(study).find(({ path }) => path === parameter)!
  const values = [...new Set(candidates(study, parameter))].filter((value) => schema.safeParse(value).success)
  return { parameter, values }
}

/** The parameters that do not undo the sweep's. */
export function seriesParameters(study: Study): SweepParameter[] {
  return sweepParameters(study).filter(({ path }) => !overlap(study.scenario, study.sweep.parameter, path))
}

/** The first, the middle and the last of the suggested values that go with the sweep. If none does, the schema says why. */
export function suggestedSeries(study: Study, parameter: string): Sweep {
  const { values } = suggestedSweep(study, parameter)
  const good = values.filter(
    (value) => studySchema.safeParse({ ...study, series: { parameter, values: [value] } }).success,
  )
  const few = good.filter((_, index) => [0, good.length >> 1, good.length - 1].includes(index))
  return { parameter, values: few.length > 0 ? few : values }
}
