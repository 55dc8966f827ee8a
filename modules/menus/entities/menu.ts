import { defineEntity, type InferEntity } from 'flute-cms'

export interface MenuItem {
  label: string | Record<string, string>
  /** Empty for one that only holds others. */
  url: string
  children?: MenuItem[]
}

export const Menu = defineEntity({
  name: 'MenusMenu',
  tableName: 'menus',
  properties: (p) => ({
    id: p.integer().primary(),
    name: p.string(),
    /** `header` or `footer`, for the menu that the theme shows there. */
    place: p.string().nullable().unique(),
    items: p.json<MenuItem[]>(),
  }),
})

export type Menu = InferEntity<typeof Menu>
