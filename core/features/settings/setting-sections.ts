import { assertSchema, assertUntranslated } from '../../fields/field-schema.ts'
import { restoreValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import type { Config } from '../../kernel/config.ts'

export const sectionKeyOf = (section: string): string =>
  section === 'app' ? 'flute.settings' : `${section}.settings`

/** The settings that admins can change in one build: the site's, under `app`, and each module's. */
export class SettingSections {
  readonly schemas = new Map<string, FieldSchema>()
  readonly #config: Config
  readonly #stored: Map<string, Record<string, unknown>>

  /** @param stored What the database holds, by the keys of `sectionKeyOf`. */
  constructor(config: Config, stored: Map<string, Record<string, unknown>>) {
    this.#config = config
    this.#stored = stored
  }

  /** Lays an admin's choices over the config file, and gives the result to `config()`. */
  declare(section: string, schema: FieldSchema): Record<string, unknown> {
    assertSchema(schema, `"${section}"`)
    assertUntranslated(schema, `"${section}"`)
    this.schemas.set(section, { ...this.schemas.get(section), ...schema })
    const values = restoreValues(schema, {
      ...this.#config.get<object>(section),
      ...this.#stored.get(sectionKeyOf(section)),
    })
    this.#config.assign(section, values)
    return values
  }
}
