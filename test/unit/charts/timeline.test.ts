import { expect, test } from 'vitest'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { timelineChart } from '../../../src/shared/charts/capture'
import { ownColour } from '../../../src/shared/charts/method-colours'
import { exportContext } from '../../../src/shared/charts/svg'
import { seriesColour } from '../../../src/shared/charts/theme'
import { parseScenario } from '../../../src/shared/schema/scenario'

test('a timeline gives each method its own colour, whichever others have run', () => {
  const methods = ['joint-ml', 'dft']
  const result = runScenario(parseScenario({ targets: [{ rangeM: 300, snrDb: 10 }], methods }))
  const context = exportContext({ width: 600, height: 300 })
  const { series } = timelineChart([{ index: 0, timeS: 1 }], [result], 'rangeM').option(context) as any
  expect(series.slice(0, 2).map(({ color }) => color)).toEqual(
    methods.map((method) => seriesColour(context.theme, ownColour(method))),
  )
})
