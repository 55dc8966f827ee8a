import type { Feature } from '../feature.ts'
import { misspellingsIn } from './resource-warnings.ts'
import { resources, Resources } from './resources.ts'
import { RecordTraits } from './traits.ts'

/** Resources: how their records are read, checked, saved and deleted, and their screens in the panel. */
export const RECORDS_FEATURE: Feature = {
  register(add, container) {
    container.value(RecordTraits, new RecordTraits())
    container.value(Resources, new Resources(container))
    add.addCheck({ run: () => [...resources().values()].flatMap(misspellingsIn) })
    add.addCheck({ run: () => container.get(Resources).ownKeyWarnings() })
  },
}
