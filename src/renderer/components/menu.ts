export interface MenuItem {
  label: string
  /** Shown under the label. */
  detail?: string
  /** Draws a line above the item. */
  startsGroup?: boolean
  disabled?: boolean
  /** An error that it throws is shown to the user. */
  action(): unknown
}
