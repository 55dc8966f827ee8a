import { records } from 'flute-cms'

export const DEFINITIONS = 'collections.definitions'

/** Ways to define collections and fill them, each on the build that the last change has left. */
export function collectionsOn(site) {
  const on = (name, work) => site.run(() => work(records(name)))
  const read = (id) => on(DEFINITIONS, (all) => all.read(id))
  return {
    read,
    async define(name, fields = [], more = {}) {
      const { id, key } = await on(DEFINITIONS, (all) => all.create({ name, fields, ...more }))
      const entries = (work) => on(`collections.${key}`, work)
      const add = async (title, values = {}) =>
        (await entries((all) => all.create({ title, status: 'published', ...values }))).id
      const change = (values) => on(DEFINITIONS, (all) => all.update(id, values))
      /** The fields, with changes to some by their ids. Null removes one. */
      const edited = async (changes) =>
        (await read(id)).fields.flatMap((field) =>
          changes[field.id] === null ? [] : { ...field, ...changes[field.id] },
        )
      return {
        id,
        key,
        form: `/admin/flute-collections/${id}`,
        entries,
        add,
        change,
        changeFields: async (changes) => change({ fields: await edited(changes) }),
        async warningsOf(changes) {
          const values = { fields: await edited(changes) }
          return on(DEFINITIONS, async (all) =>
            all.resource.saveWarnings(await all.find(id), values),
          )
        },
        valuesOf: (entry) => entries((all) => all.read(entry)),
        deleteWarnings: () =>
          on(DEFINITIONS, async (all) => all.resource.deleteWarnings(await all.find(id))),
        remove: () => on(DEFINITIONS, (all) => all.delete(id)),
      }
    },
  }
}

export const choice = (label, options, more = {}) => ({
  label,
  type: 'select',
  options: options.map((option) => ({ label: option })),
  ...more,
})

export const titlesIn = (html) =>
  [...html.matchAll(/collection-card__title">\s*(?:<a [^>]*>)?([^<]*)/g)].map(([, title]) =>
    title.trim(),
  )
