import type { Table } from '../../tables/table'
import { cellCentre, cellSpans, type MapView, wholeCells } from './geometry'
import type { MapPanel } from './panel'

/** About as many as a printed figure resolves. */
const MOST_CELLS = { rangeM: 256, velocityMps: 128 }

/** The levels in view. Where there are too many, a row has the highest of some neighbours, as a pixel does. */
export function levelTable(
  panels: MapPanel[],
  { title, levelName, view }: { title: string; levelName: string; view: MapView },
): Table {
  const rows = panels.flatMap(({ label, map }) => {
    const [across, down] = (['rangeM', 'velocityMps'] as const).map((axis) => {
      const { span, count } = wholeCells(map[axis], view[axis])
      return cellSpans(map[axis], span, Math.min(count, MOST_CELLS[axis])).filter(
        ([first, last]) => first <= last,
      )
    })
    return across.flatMap(([near, far]) =>
      down.map(([low, high]) => {
        let levelDb = -Infinity
        for (let row = low; row <= high; row++)
          for (let cell = near; cell <= far; cell++)
            levelDb = Math.max(levelDb, map.powerDb[row * map.rangeM.count + cell])
        const place = [
          cellCentre(map.rangeM, (near + far) / 2),
          cellCentre(map.velocityMps, (low + high) / 2),
        ]
        // The levels have single precision.
        return [label, ...[...place, levelDb].map((value) => Number(value.toPrecision(7)))]
      }),
    )
  })
  const columns = [{ title: 'Map' }, { title: 'Range', unit: 'm' }, { title: 'Velocity', unit: 'm/s' }]
  return { title, columns: [...columns, { title: 'Level', unit: levelName }], rows }
}
