import { z } from 'zod'
import { app } from '../i18n/application.ts'
import { formatDate, formatNumber } from '../i18n/formats.ts'
import { directionOf, languageName } from '../i18n/locales.ts'
import { __, locale } from '../i18n/translator.ts'
import { config } from '../kernel/config.ts'
import { href, url } from '../kernel/site-url.ts'
import { asset, ASSET_DIRECTIVES, assetUrl } from './directives/assets.ts'
import { CACHE_DIRECTIVE } from './directives/cache.ts'
import { CONDITION_DIRECTIVES } from './directives/conditions.ts'
import { EXIT_DIRECTIVES } from './directives/exits.ts'
import { ATTRIBUTE_DIRECTIVES } from './directives/html-attributes.ts'
import { INCLUDE_DIRECTIVES } from './directives/includes.ts'
import { LOOP_DIRECTIVES } from './directives/loops.ts'
import { OUTPUT_DIRECTIVES } from './directives/output.ts'
import { HEAD_DIRECTIVES } from './directives/page-head.ts'
import { PHRASE_DIRECTIVES } from './directives/phrases.ts'
import { SECTION_DIRECTIVES } from './directives/sections.ts'
import { STACK_DIRECTIVES } from './directives/stacks.ts'
import { SWITCH_DIRECTIVE } from './directives/switch.ts'
import { VARIABLE_DIRECTIVES } from './directives/variables.ts'
import { EDGE_HELPERS } from './edge-helpers.ts'
import { raw } from './markup.ts'
import { snapshotOf } from './state.ts'
import { view } from './view.ts'
import type { Vocabulary } from './views.ts'

/** The directives and helpers that need no higher layer. */
export const STANDARD_LANGUAGE: Vocabulary = {
  directives: [
    ...OUTPUT_DIRECTIVES,
    ...CONDITION_DIRECTIVES,
    SWITCH_DIRECTIVE,
    ...LOOP_DIRECTIVES,
    ...EXIT_DIRECTIVES,
    ...VARIABLE_DIRECTIVES,
    ...SECTION_DIRECTIVES,
    ...INCLUDE_DIRECTIVES,
    ...STACK_DIRECTIVES,
    ...ATTRIBUTE_DIRECTIVES,
    ...ASSET_DIRECTIVES,
    ...PHRASE_DIRECTIVES,
    ...HEAD_DIRECTIVES,
    CACHE_DIRECTIVE,
  ],
  helpers: {
    ...EDGE_HELPERS,
    __,
    app,
    asset,
    assetUrl,
    config,
    direction: () => directionOf(locale()),
    formatDate,
    formatNumber,
    href,
    languageName,
    locale,
    raw,
    url,
    view,
    z,
  },
  variables: {
    state() {
      return snapshotOf(this)
    },
  },
}
