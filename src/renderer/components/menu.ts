export interface MenuItem {
  label: string
  /** Shown under the label. */
  detail?: string
  /** Draws a line above the item. */
  startsGroup?: boolean
  /** For one that switches something on or off. */
  checked?: boolean
  disabled?: boolean
  /** An error that it throws is shown to the user. */
  action(): unknown
}
