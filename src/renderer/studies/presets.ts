/** A study or a scenario from resources/, not checked until it is used. */
export interface Preset {
  name: string
  description?: string
  /** Only a study has one. */
  sweep?: unknown
}

export interface Question {
  title: string
  /** What its presets are, in a few words. */
  about: string
  presets: Preset[]
}

// The full drone study is for a cluster, and so is not offered.
const FILES = import.meta.glob<Preset>(
  ['../../../resources/{paper,remedies,studies}/*.json', '../../../resources/drones/small.json'],
  { eager: true, import: 'default' },
)

/** A preset answers the first of these whose pattern its path matches. */
const PATHS: [path: RegExp, title: string, about: string][] = [
  [/drones\/|-wind/, 'How far can a cell find drones?', 'By the figures of 3GPP, and in wind'],
  [/paper\//, 'What does a short prefix cost?', "The paper's figures"],
  [
    /remedies\/|bound|weak|resolution/,
    'Which receiver or remedy does best?',
    'joint-ml, filters, combs and longer prefixes',
  ],
  [/clutter|leakage|interference/, 'What else hides a target?', 'Clutter, leakage and tones'],
  [/./, 'How good must the radio be?', 'Its flaws, and what calibration wins back'],
]

export const QUESTIONS: Question[] = PATHS.map(([, title, about], index) => ({
  title,
  about,
  presets: Object.keys(FILES)
    .filter((file) => PATHS.findIndex(([path]) => path.test(file)) === index)
    .map((file) => FILES[file]),
}))
