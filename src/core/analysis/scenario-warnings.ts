import { hasTransmitterFlaws } from '../channel/radio/signal-path'
import type { Diagnostic } from '../diagnostics/catalogue'
import { evenSpacing } from '../geometry/array'
import { misreadAngles } from '../geometry/direction'
import { asSimulated, type MethodEntry, type Scenario } from '../scenario/scenario'
import { coverage, metresPerSample } from '../waveform/coverage'
import { frameLayout } from '../waveform/pattern'
import { symbolSamples } from '../waveform/schedule'
import { type Waveform, waveformFor } from '../waveform/waveform'
import { methodOf, optionsOf } from './run-method'

function maxVelocityOf(entry: MethodEntry, waveform: Waveform): number {
  const { maxVelocityMps } = coverage(waveformFor(entry, waveform))
  return maxVelocityMps / (methodOf(entry).velocityDivisor?.(optionsOf(entry)) ?? 1)
}

function targetWarnings({ waveform, array, site, targets, methods }: Scenario): Diagnostic[] {
  const { maxRangeM, maxVelocityMps } = coverage(waveform)
  const oneSymbolM = symbolSamples(waveform) * metresPerSample(waveform)
  const { rangeDivisor, velocityDivisor } = frameLayout(waveform)
  const limits = methods.map((entry) => ({ label: entry.label, mps: maxVelocityOf(entry, waveform) }))
  return targets.flatMap(({ rangeM, velocityMps, rotors }, index) => {
    const warnings: Diagnostic[] = []
    const keyOf = (name: string): string => `targets.${index}.${name}`
    // The first cell of a map is centred on range zero, so the last ends half a sample early.
    const isFar = rangeM >= maxRangeM - metresPerSample(waveform) / 2
    if (isFar && waveform.pattern && rangeDivisor > 1)
      warnings.push({
        code: 'range-on-comb',
        key: keyOf('rangeM'),
        values: { rangeM, maxRangeM, rows: rangeDivisor },
      })
    else if (isFar)
      warnings.push({
        code: 'range-aliases',
        key: keyOf('rangeM'),
        values: { rangeM, maxRangeM, isSeen: rangeM < oneSymbolM },
      })
    const passed = limits.filter(({ mps }) => Math.abs(velocityMps) >= mps)
    if (Math.abs(velocityMps) >= maxVelocityMps) {
      const values = { velocityMps, maxVelocityMps, isByPattern: velocityDivisor > 1 }
      warnings.push({ code: 'velocity-aliases', key: keyOf('velocityMps'), values })
    } else if (passed.length > 0) {
      const values = {
        velocityMps,
        labels: passed.map(({ label }) => label),
        limitsMps: passed.map(({ mps }) => mps),
      }
      warnings.push({ code: 'velocity-aliases-in-some', key: keyOf('velocityMps'), values })
    }
    const tipMps = rotors ? 2 * Math.PI * rotors.rateHz * rotors.bladeM : 0
    if (tipMps > 0 && tipMps >= maxVelocityMps)
      warnings.push({ code: 'blades-alias', key: keyOf('rotors'), values: { tipMps, maxVelocityMps } })
    for (const { angle, ...angles } of misreadAngles({ array, site }, targets[index])) {
      const key = keyOf(angle === 'azimuthDeg' ? angle : 'heightM')
      warnings.push({
        code: 'angle-aliases',
        key,
        values: { ...angles, spacingWavelengths: evenSpacing(array) },
      })
    }
    return warnings
  })
}

/** What is allowed in a scenario but will not give the result that its author may expect. */
export function scenarioWarnings(scenario: Scenario): Diagnostic[] {
  const { echoModel, impairments } = asSimulated(scenario)
  const warnings = targetWarnings(scenario)
  if (echoModel === 'ideal' && hasTransmitterFlaws(impairments)) warnings.push({ code: 'ideal-echo' })
  return warnings
}
