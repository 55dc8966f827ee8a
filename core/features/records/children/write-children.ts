import { type EntityModel, modelOf } from '../../../database/entity-model.ts'
import type { EntityManager } from '../../../database/orm.ts'
import { breaksForeignKey } from '../../../database/violations.ts'
import type { FieldOf, FieldSchema } from '../../../fields/fields.ts'
import { ROW_ID } from '../../../fields/merge-lists.ts'
import { slugFrom, tidySlug } from '../../../fields/slugs.ts'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'
import { explainingRefusals } from '../refused-writes.ts'
import { recordPhrase } from '../record-phrases.ts'
import { textOfValue } from '../record-text.ts'
import { writeProperties } from '../record-values.ts'
import { freeSlug, usableSlug } from '../slugs/free-slug.ts'
import { slugFieldsOf } from '../slugs/record-slugs.ts'
import { childGroupsOf } from './child-fields.ts'
import { findChildren, type Relation, workbench } from './read-children.ts'

type Values = Record<string, unknown>

/** Makes the child records of a saved record those that its changes list. */
export async function writeChildren(
  model: EntityModel,
  fields: FieldSchema,
  record: Values,
  changes: Values,
): Promise<void> {
  for (const [name, group] of childGroupsOf(fields).filter(([each]) => each in changes)) {
    const children = new Children(model.properties.get(name)!.relation!, group, record[model.key])
    await under(name, () => children.become(changes[name] as Values[]))
  }
}

/** Puts the errors of `work` under one more step of a path. */
async function under(step: string | number, work: () => Promise<void>): Promise<void> {
  try {
    await work()
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    const errors = Object.entries(error.errors.toJSON())
    throw new ValidationError(
      Object.fromEntries(errors.map(([path, text]) => [path ? `${step}.${path}` : step, text])),
    )
  }
}

/** The children of one record. */
class Children {
  readonly #em: EntityManager = workbench()
  readonly #relation: Relation
  readonly #model: EntityModel
  readonly #group: FieldOf<'group'>
  readonly #parentId: unknown

  constructor(relation: Relation, group: FieldOf<'group'>, parentId: unknown) {
    this.#relation = relation
    this.#model = modelOf(relation.entity)
    this.#group = group
    this.#parentId = parentId
  }

  /** A row whose id is none of theirs is a new one, so no record loses a child to another. */
  async become(rows: Values[]): Promise<void> {
    const stored = await this.#stored()
    const left = new Map(stored.map((child) => [String(child[this.#model.key]), child]))
    const children = rows.map((row) => {
      const child = left.get(String(row[ROW_ID]))
      left.delete(String(row[ROW_ID]))
      return child
    })
    for (const child of left.values()) await this.#remove(child)
    await this.#clearPlaces(children)
    for (const [index, row] of rows.entries())
      await under(index, () => this.#write(row, index, children[index], rows))
  }

  #stored(): Promise<Values[]> {
    return findChildren(this.#em, this.#relation, this.#group, this.#parentId)
  }

  async #remove(child: Values): Promise<void> {
    const { fields } = this.#group
    const none = childGroupsOf(fields).map(([name]) => [name, []])
    try {
      await writeChildren(this.#model, fields, child, Object.fromEntries(none))
      await this.#em.remove(child).flush()
    } catch (error) {
      if (!breaksForeignKey(error) && !(error instanceof ValidationError)) throw error
      const [first, field] = Object.entries(fields)[0]!
      const property = this.#model.properties.get(first)
      const name = property?.scalar && textOfValue(child[first], property, () => field)
      throw new ValidationError({
        '': __('flute-fields.row_in_use', { name: name || `#${child[this.#model.key]}` }),
      })
    }
  }

  /** Under a unique index, two rows cannot swap places unless they first step aside. */
  async #clearPlaces(children: (Values | undefined)[]): Promise<void> {
    const { order } = this.#group
    if (!order) return
    const places = children.map((child) => Number(child?.[order] ?? 0))
    let aside = Math.max(children.length, ...places)
    for (const [index, child] of children.entries())
      if (child && child[order] !== index) child[order] = ++aside
    await this.#em.flush()
  }

  async #write(
    row: Values,
    index: number,
    stored: Values | undefined,
    rows: Values[],
  ): Promise<void> {
    const { entity, parent } = this.#relation
    const { fields, order } = this.#group
    await this.#settleSlugs(row, stored, rows)
    const child =
      stored ??
      this.#em.create<Values>(entity, { [parent!]: this.#parentId } as never, { persist: false })
    const { [ROW_ID]: _, ...values } = row
    writeProperties(this.#model, fields, child, values, this.#em)
    if (order) child[order] = index
    await explainingRefusals(entity, fields, values, () => this.#em.persist(child).flush())
    row[ROW_ID] = String(child[this.#model.key])
    await writeChildren(this.#model, fields, child, values)
  }

  /** A row's slug is unique among its parent's rows, or in its table if its column says so. */
  async #settleSlugs(row: Values, stored: Values | undefined, rows: Values[]): Promise<void> {
    for (const [name, { from = '', label }] of slugFieldsOf(this.#group.fields)) {
      if (row[name] && row[name] === stored?.[name]) continue
      const siblings = rows.flatMap((each) => (each === row ? [] : String(each[name])))
      const takenAmong = async (slugs: string[]): Promise<string[]> => [
        ...siblings,
        ...(await this.#takenInTable(name, slugs, stored)),
      ]
      const typed = tidySlug(String(row[name]))
      const stem = usableSlug(typed || slugFrom((row[from] ?? '') as string))
      row[name] = await freeSlug(stem, takenAmong)
      if (typed && row[name] !== stem)
        throw new ValidationError({ [name]: recordPhrase('taken', { field: __(label) }) })
    }
  }

  async #takenInTable(name: string, slugs: string[], own?: Values): Promise<string[]> {
    if (!this.#model.properties.get(name)!.unique) return []
    const holders = await this.#em.find<Values>(this.#relation.entity, { [name]: slugs } as never)
    return holders.flatMap((holder) => (holder === own ? [] : String(holder[name])))
  }
}
