/** A site's coverage on one page: the question, the answer for each receiver, the picture and the assumptions. */
import { type SiteCoverage, siteCoverage } from '../../core/theory/site-coverage'
import { coverageCharts } from '../charts/coverage'
import { checkedReaches, type ScenarioItem } from '../project/scenario-item'
import { assumptions, reachTable } from '../tables/coverage'
import { answerLines, questionText } from '../text/coverage'
import {
  type Block,
  type Chapter,
  chartBlocks,
  diagnosticBlocks,
  lineBlocks,
  tableBlocks,
  textBlock,
} from './chapter'

const HEIGHTS = { picture: 265, underTable: 180, pair: 170 }

function pageBlocks(item: ScenarioItem, coverage: SiteCoverage): Block[] {
  const { scenario } = item
  const checked = checkedReaches(item)
  const { heights, time, share } = coverageCharts(scenario, coverage, checked)
  const isChecked = Object.keys(checked).length > 0
  const halves = Object.entries({ time, share }).flatMap(([name, chart]) =>
    chartBlocks(`reach-${name}`, chart, HEIGHTS.pair).map((block) => ({ ...block, isHalf: true })),
  )
  return [
    { kind: 'question', text: questionText(scenario, coverage) },
    ...lineBlocks('finding', answerLines(coverage)),
    ...(isChecked ? tableBlocks('reach', reachTable(coverage, checked)) : []),
    ...chartBlocks('coverage', heights, isChecked ? HEIGHTS.underTable : HEIGHTS.picture),
    ...halves,
    { kind: 'parameters', parameters: assumptions(scenario, coverage) },
    textBlock(
      'The ground is flat and the path is clear. Multipath, other cells and flaws of the radio are left out.',
    ),
    ...diagnosticBlocks(coverage.diagnostics, { scenario }),
  ]
}

export function coverageChapter(item: ScenarioItem): Chapter {
  const page = (): Block[] => pageBlocks(item, siteCoverage(item.scenario))
  return {
    id: `${item.id} coverage`,
    name: item.name,
    kind: 'Coverage',
    state:
      Object.keys(checkedReaches(item)).length > 0 ? 'From theory, checked by simulation' : 'From theory',
    isStale: false,
    opening: () => [],
    lead: { coverage: page },
    summary: page,
    remarks: () => [],
    sections: {},
  }
}
