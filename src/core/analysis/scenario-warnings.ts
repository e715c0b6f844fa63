import { spacingText } from '../geometry/array'
import { misreadAngles } from '../geometry/direction'
import { methodOf, optionsOf } from './run-method'
import { hasTransmitterFlaws } from '../channel/radio/signal-path'
import { asSimulated, type MethodEntry, type Scenario } from '../scenario/scenario'
import { frameLayout } from '../waveform/pattern'
import { symbolSamples } from '../waveform/schedule'
import { coverage, metresPerSample } from '../waveform/coverage'
import { type Waveform, waveformFor } from '../waveform/waveform'

function rounded(value: number): number {
  return Number(value.toPrecision(4))
}

function maxVelocityOf(entry: MethodEntry, waveform: Waveform): number {
  const { maxVelocityMps } = coverage(waveformFor(entry, waveform))
  return maxVelocityMps / (methodOf(entry).velocityDivisor?.(optionsOf(entry)) ?? 1)
}

function targetWarnings({ waveform, array, site, targets, methods }: Scenario): string[] {
  const { maxRangeM, maxVelocityMps } = coverage(waveform)
  const oneSymbolM = symbolSamples(waveform) * metresPerSample(waveform)
  const { rangeDivisor, velocityDivisor } = frameLayout(waveform)
  const limits = methods.map((entry) => ({ label: entry.label, mps: maxVelocityOf(entry, waveform) }))
  return targets.flatMap(({ rangeM, velocityMps, rotors }, index) => {
    const warnings: string[] = []
    // The first cell of a map is centred on range zero, so the last ends half a sample early.
    const isFar = rangeM >= maxRangeM - metresPerSample(waveform) / 2
    if (isFar && waveform.pattern && rangeDivisor > 1) {
      warnings.push(
        `targets.${index}.rangeM: the known cells lie ${rangeDivisor} subcarriers apart, so the map repeats every ${rounded(maxRangeM)} m, and ${rounded(rangeM)} m aliases.`,
      )
    } else if (isFar) {
      const where = rangeM < maxRangeM ? 'within half a sample of' : 'past'
      const effect =
        rangeM < oneSymbolM
          ? `a fixed window sees it at ${rounded(rangeM - maxRangeM)} m`
          : 'a fixed window sees only its interference, and the closed forms do not cover it'
      warnings.push(
        `targets.${index}.rangeM: ${rounded(rangeM)} m is ${where} the unambiguous range of ${rounded(maxRangeM)} m; ${effect}.`,
      )
    }
    const speed = `targets.${index}.velocityMps: ${rounded(velocityMps)} m/s is past the unambiguous velocity of`
    const passed = limits.filter(({ mps }) => Math.abs(velocityMps) >= mps)
    if (Math.abs(velocityMps) >= maxVelocityMps) {
      const cause = velocityDivisor > 1 ? ' that the known cells give' : ''
      warnings.push(`${speed} ±${rounded(maxVelocityMps)} m/s${cause}, and aliases.`)
    } else if (passed.length > 0) {
      const names = passed.map(({ label, mps }) => `${label} (±${rounded(mps)} m/s)`)
      warnings.push(`${speed} ${names.join(' and ')}, and aliases there.`)
    }
    const tipMps = rotors ? 2 * Math.PI * rotors.rateHz * rotors.bladeM : 0
    if (tipMps > 0 && tipMps >= maxVelocityMps) {
      warnings.push(
        `targets.${index}.rotors: the blades' tips move at ${rounded(tipMps)} m/s, past the unambiguous velocity of ±${rounded(maxVelocityMps)} m/s.`,
      )
    }
    for (const { angle, trueDeg, seenDeg } of misreadAngles({ array, site }, targets[index])) {
      warnings.push(
        `targets.${index}.${angle === 'azimuthDeg' ? angle : 'heightM'}: antennas ${spacingText(array)} see ${rounded(trueDeg)}° at ${rounded(seenDeg)}°.`,
      )
    }
    return warnings
  })
}

/** What is allowed in a scenario but will not give the result that its author may expect. */
export function scenarioWarnings(scenario: Scenario): string[] {
  const { echoModel, impairments } = asSimulated(scenario)
  const warnings = targetWarnings(scenario)
  if (echoModel === 'ideal' && hasTransmitterFlaws(impairments)) {
    warnings.push(
      "An ideal echo is made of symbols, so the transmitter's amplifier, ripple and oscillator do not reach it. Set echoModel to bandlimited.",
    )
  }
  return warnings
}
