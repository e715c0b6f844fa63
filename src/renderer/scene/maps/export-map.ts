import type { MapPanel } from '../../../shared/charts/map/panel'
import { unwrap } from '../../../shared/outcome'
import { bridge, runJob } from '../../bridge'
import type { MenuItem } from '../../components/menu'
import { useNotices } from '../../stores/notices'
import { fileName } from '../../stores/project-file'

type NamedMap = Pick<MapPanel, 'label' | 'map'>

const FORMATS = {
  npy: 'Levels alone, range by velocity',
  npz: 'With axes and threshold',
  mat: 'With axes and threshold',
}

async function exportMap({ label, map }: NamedMap, extension: string): Promise<void> {
  const filters = [{ name: `${extension.toUpperCase()} file`, extensions: [extension] }]
  const path = unwrap(await bridge.chooseSavePath({ suggestedName: `Map of ${label}.${extension}`, filters }))
  if (!path) return
  await runJob('exportMap', { writes: { path }, map })
  useNotices().done(`Exported ${fileName(path)}`)
}

/** Menu items that write a map's levels in dB as an array. */
export function mapExportItems(panel: NamedMap): MenuItem[] {
  return Object.entries(FORMATS).map(([extension, detail]) => ({
    label: `Map of ${panel.label} as ${extension.toUpperCase()}`,
    detail,
    action: () => exportMap(panel, extension),
  }))
}
