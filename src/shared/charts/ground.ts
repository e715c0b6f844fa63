import { groundCells, groundTable, type LabelledGround } from '../tables/ground'
import { isLevel } from '../../core/messages/numbers'
import type { Chart } from './chart'
import { axisOption, curve, plotFrame } from './frame'
import { ownColour } from './method-colours'
import { seriesColour } from './theme'

/** The room for the axis on the right, and the distance of its name. */
const RIGHT = { width: 48, nameGap: 30 }

/** The fitted ground against range: its power on the left axis, and the slowest visible speed on the right. */
export function groundChart({ label, method, ground }: LabelledGround): Chart {
  const title = `Ground, as ${label} fitted it`
  const names = { power: `Power, by ${label}`, slowest: 'Slowest visible' }
  const cells = groundCells(ground)
  const { first, step, count } = ground.rangeM
  return {
    title,
    table: () => groundTable(ground),
    option(context) {
      const { theme } = context
      const frame = plotFrame(context, {
        title,
        x: { name: 'Range (m)', span: [first, first + step * Math.max(1, count - 1)] },
        y: { name: 'SNR of a cell (dB)' },
        legend: Object.values(names),
      })
      const speedAxis = {
        ...axisOption(theme, { name: 'Slowest (m/s)' }, context.height, 56),
        scale: false,
        nameGap: RIGHT.nameGap,
        splitLine: { show: false },
      }
      // A cell with no ground leaves a gap, and one between two gaps needs a marker to be seen.
      const powers = cells.map(([rangeM, powerDb]) => [rangeM, isLevel(powerDb) ? powerDb : NaN])
      const lone = powers.filter((_, cell) =>
        [-1, 0, 1].every((near) => isLevel(ground.powerDb[cell + near]) === (near === 0)),
      )
      const colour = seriesColour(theme, ownColour(method))
      const speeds = cells.map(([rangeM, , slowestMps]) => [rangeM, slowestMps])
      return {
        ...frame,
        grid: { ...frame.grid, right: RIGHT.width },
        yAxis: [frame.yAxis ?? [], speedAxis].flat(),
        series: [
          curve(names.power, colour, powers),
          { ...curve(names.power, colour, lone, { width: 0, symbol: 'circle' }), tooltip: { show: false } },
          { ...curve(names.slowest, theme.text, speeds, { type: 'dashed' }), yAxisIndex: 1 },
        ],
      }
    },
  }
}
