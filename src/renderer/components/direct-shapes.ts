/**
 * Puts a drawing's shapes straight on a chart's canvas. Through `setOption`, ECharts would lay out and rebuild every
 * axis for each new image, which costs several times more than the image does.
 */
import { graphic } from 'echarts/core'
import type { EChartsType } from '../../shared/charts/echarts'
import type { Shape } from '../../shared/charts/map/drawing'

type Group = InstanceType<typeof graphic.Group>
type Drawn = Parameters<Group['add']>[0]

interface ShapeParts {
  type: string
  style: object
  shape: { pathData: string; x: number; y: number; width: number; height: number }
  clipPath?: Shape
  children: Shape[]
}

/** Above the axes. */
const LAYER = { z: 2, silent: true }

const groups = new WeakMap<EChartsType, Group>()

function build(drawn: Shape): Drawn {
  const { type, style, shape, clipPath, children } = drawn as ShapeParts
  if (type === 'text') return new graphic.Text({ ...LAYER, style })
  if (type === 'image') return new graphic.Image({ ...LAYER, style })
  if (type === 'rect') return new graphic.Rect({ ...LAYER, style, shape })
  if (type === 'path') return graphic.makePath(shape.pathData, { ...LAYER, style }, undefined!)
  const group = new graphic.Group()
  for (const child of children) group.add(build(child))
  if (clipPath) group.setClipPath(new graphic.Rect({ shape: (clipPath as ShapeParts).shape }))
  return group
}

/** Replaces the shapes that an earlier call put there, as of the canvas's next paint. */
export function showShapes(instance: EChartsType, shapes: Shape[]): void {
  const canvas = instance.getZr()
  const group = groups.get(instance) ?? new graphic.Group()
  if (!groups.has(instance)) canvas.add(group)
  groups.set(instance, group)
  group.removeAll()
  for (const shape of shapes) group.add(build(shape))
  canvas.refresh()
}
