import { COMPONENT_LANGUAGE } from '../components/directives/component-language.ts'
import { Icon } from '../components/icon.ts'
import { Image } from '../components/image.ts'
import { CHANGES } from '../database/change-log.ts'
import { BASE_MIGRATIONS } from '../database/migrations/index.ts'
import { Setting } from '../database/stored-settings.ts'
import type { Feature } from '../features/feature.ts'
import { FormerAddress } from '../http/addresses/former-addresses.ts'
import { HTTP_LANGUAGE } from '../http/http-language.ts'
import { ADDRESS_STEP } from '../http/steps/address-step.ts'
import { ERROR_STEP } from '../http/steps/error-step.ts'
import { POLICY_STEP } from '../http/steps/policy-step.ts'
import { ROUTE_STEP } from '../http/steps/route-step.ts'
import { CORE_PHRASES, Phrases } from '../i18n/phrases.ts'
import { STANDARD_LANGUAGE } from '../views/standard-language.ts'
import { ASSETS } from './shared-assets.ts'

/** Their rows are of use only to the servers that are running, and are written all the time. */
const TRANSIENT = { backedUp: false, dropsCache: false }

/** The parts of the layers under the features: the template language, routing, and Flute's own tables. */
export const BASE_FEATURE: Feature = {
  entities: [Setting, FormerAddress],
  migrations: BASE_MIGRATIONS,
  tables: { [CHANGES]: TRANSIENT, [ASSETS]: TRANSIENT },
  register(add) {
    add.contribute(Phrases, (phrases, owner) => phrases.add(CORE_PHRASES, owner))
    for (const words of [STANDARD_LANGUAGE, COMPONENT_LANGUAGE, HTTP_LANGUAGE])
      add.addVocabulary(words)
    add.addComponent('icon', Icon)
    add.addComponent('image', Image)
    for (const step of [POLICY_STEP, ERROR_STEP, ADDRESS_STEP, ROUTE_STEP]) add.addStep(step)
  },
}
