import { defineEntity, type InferEntity } from 'flute-cms'

export const Collection = defineEntity({
  name: 'FluteCollection',
  tableName: 'flute_collections',
  properties: (p) => ({
    id: p.integer().primary(),
    /** Made from its first name, and never changed. */
    key: p.string().unique(),
    name: p.string(),
    address: p.string(),
    /** Rises with each save, so that a build can tell that it is behind. */
    revision: p.integer(),
    /** The rest of its definition. */
    settings: p.json<object>(),
  }),
})

export type Collection = InferEntity<typeof Collection>
