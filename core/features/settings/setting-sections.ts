import { assertSchema, assertUntranslated } from '../../fields/field-schema.ts'
import { parseValues, restoreValues } from '../../fields/field-values.ts'
import type { Field, FieldSchema } from '../../fields/fields.ts'
import type { Refusal } from '../../fields/refusal.ts'
import { CORE_PHRASES, Phrases } from '../../i18n/phrases.ts'
import type { Config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { andIs } from '../../kernel/json-file.ts'
import { Names } from '../../kernel/names/names.ts'
import { stepsOf, valueAt } from '../../kernel/plain-data.ts'
import { describeError, type Problem } from '../../kernel/problem.ts'

export const sectionKeyOf = (section: string): string =>
  section === 'app' ? 'flute.settings' : `${section}.settings`

/** The settings that admins can change in one build: the site's, under `app`, and each module's. */
export class SettingSections {
  readonly schemas = new Map<string, FieldSchema>()
  /** What the config file gets wrong. */
  readonly faults: Problem[] = []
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
    this.#checkFile(section, schema)
    this.schemas.set(section, { ...this.schemas.get(section), ...schema })
    const values = restoreValues(schema, {
      ...this.#config.get<object>(section),
      ...this.#stored.get(sectionKeyOf(section)),
    })
    this.#config.assign(section, values)
    return values
  }

  /** A wrong value gives way to the default, so that the module still runs. One in the file is also reported. */
  #checkFile(section: string, schema: FieldSchema): void {
    const chosen = this.#config.chosen(section)
    const incidents = inject(Incidents)
    const subjectOf = (name: string): string => `The setting "${section}.${name}"`
    for (const name of Object.keys(schema)) incidents.worked(subjectOf(name))
    for (const [path, [refusal]] of parseValues(schema, chosen).refusals) {
      const name = stepsOf(path)[0]!
      if (chosen[name] == null) continue
      const [key, value] = [`${section}.${path}`, valueAt(chosen, path)]
      const message =
        inEnglish(refusal, `"${key}"`) + (value === undefined ? '' : `, ${andIs(value)}`)
      const fault = this.#config.fault(key, message, hintFor(schema[name]!))
      this.faults.push(describeError(fault))
      incidents.report(subjectOf(name), fault, { owner: section })
    }
  }
}

/** The site's own phrases are not loaded yet. */
function inEnglish({ phrase, parameters }: Refusal, field: string): string {
  if (phrase === 'custom') return `${field} is refused (${parameters.message})`
  const phrases = new Phrases('en', [], new Names([]))
  phrases.override(CORE_PHRASES)
  const count = parameters.min ?? parameters.max
  const sentence = phrases.translate('en', `validation.${phrase}`, { ...parameters, field, count })
  return sentence.replace(`The ${field} field`, field).replace(/\.$/, '')
}

function hintFor(field: Field): string {
  const choices = 'options' in field ? Object.keys(field.options) : []
  if (choices.length > 0) return `The choices are ${choices.map((each) => `"${each}"`).join(', ')}.`
  return field.default === undefined
    ? 'Mend it, or leave it out.'
    : `Write it like ${JSON.stringify(field.default)}, or leave it out.`
}
