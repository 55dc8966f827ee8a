import type { Feature } from '../../feature.ts'
import { addTrait } from '../traits.ts'
import { PUBLISHING_TRAIT } from './publishing-trait.ts'

/** The states of records, their drafts and their owners. */
export const PUBLISHING_FEATURE: Feature = {
  register(add) {
    addTrait(add, PUBLISHING_TRAIT)
  },
}
