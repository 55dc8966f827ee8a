import type { Feature } from '../feature.ts'
import { Resources } from './resources.ts'

/** Resources: how their records are read, checked, saved and deleted, and their screens in the panel. */
export const RECORDS_FEATURE: Feature = {
  register: (_, container) => void container.value(Resources, new Resources(container)),
}
