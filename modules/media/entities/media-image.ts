import { defineEntity, type InferEntity } from 'flute-cms'

export const MediaImage = defineEntity({
  name: 'MediaImage',
  tableName: 'media_images',
  properties: (p) => ({
    id: p.integer().primary(),
    /** Its name under `/media/`, which holds its size, so that showing it takes no query. */
    file: p.string().unique(),
    name: p.string(),
    alt: p.text(),
    bytes: p.integer(),
    createdAt: p.datetime().onCreate(() => new Date()),
  }),
})

export type MediaImage = InferEntity<typeof MediaImage>
