import type { Scenario } from './scenario'
import { coverage, metresPerSample, symbolSamples } from './signal/waveform'

function rounded(value: number): number {
  return Number(value.toPrecision(4))
}

/** What is allowed in a scenario but will not give the result that its author may expect. */
export function scenarioWarnings({ waveform, targets }: Scenario): string[] {
  const { maxRangeM, maxVelocityMps } = coverage(waveform)
  const oneSymbolM = symbolSamples(waveform) * metresPerSample(waveform)
  return targets.flatMap(({ rangeM, velocityMps }, index) => {
    const warnings: string[] = []
    if (rangeM >= maxRangeM) {
      const effect =
        rangeM < oneSymbolM
          ? `a fixed window sees it at ${rounded(rangeM - maxRangeM)} m`
          : 'a fixed window sees only its interference, and the closed forms do not cover it'
      warnings.push(
        `targets.${index}.rangeM: ${rounded(rangeM)} m is past the unambiguous range of ${rounded(maxRangeM)} m; ${effect}.`,
      )
    }
    if (Math.abs(velocityMps) >= maxVelocityMps) {
      warnings.push(
        `targets.${index}.velocityMps: ${rounded(velocityMps)} m/s is past the unambiguous velocity of ±${rounded(maxVelocityMps)} m/s, and aliases.`,
      )
    }
    return warnings
  })
}
