/** How far out each receiver meets 3GPP's figures for drones. */
import { REQUIRED_METRICS } from '../../src/core/study/requirements'
import { studyChart } from '../../src/shared/charts/study'
import { METRIC_INFO } from '../../src/shared/study/metrics'
import { reachFindings } from '../../src/shared/study/reach'
import { columnHeading } from '../../src/shared/tables/table'
import { fixed } from '../../src/core/messages/numbers'
import { type Blocks, paragraphs, picture, table } from './output'
import { studyPreset } from './presets'

export function droneFigures(): Blocks {
  const { run, points, values, at } = studyPreset('drones/small')
  const { scenario, requirements, trials } = run.study
  const rows = REQUIRED_METRICS.flatMap((metric) =>
    scenario.methods.map(({ label }) => [
      `${columnHeading(METRIC_INFO[metric])}, ${label}`,
      ...values.map((value) => {
        const measured = at(value, label, metric)
        const text = fixed(measured, METRIC_INFO[metric].decimals ?? 1)
        return measured > requirements![metric] ? `**${text}**` : text
      }),
    ]),
  )
  return {
    drones: paragraphs(
      picture(
        'drones-missed',
        studyChart(run, 'missedRate', {
          title: 'Small drones missed in a rural NR cell (dft and sic-dft coincide)',
        }),
      ),
      picture(
        'drones-position',
        studyChart(run, 'positionP90M', { title: 'Position error of 90% of those found' }),
      ),
      reachFindings(run.study, points)
        .map((finding) => `- ${finding}`)
        .join('\n'),
      table(['Cell radius (m)', ...values.map(String)], rows),
      `Each column is ${trials} trials. Bold fails the requirement.`,
    ),
  }
}
