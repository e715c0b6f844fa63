import type { Component } from 'vue'
import type { Collection } from '../stores/project'

export interface ListEntry {
  collection: Collection
  id: string
  name: string
  icon: Component
  /** A word on the item's state, such as "Stale". */
  badge?: string
}
