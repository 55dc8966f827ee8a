import { __, type Field, rep, Role } from 'flute-cms'

/**
 * The roles that a widget can be limited to. One that it names and that has been deleted stays on offer:
 * it still hides the widget, and a form without it would lift that limit unseen.
 */
export const rolesField = (named?: () => Promise<string[] | undefined>): Field => ({
  type: 'multiselect',
  label: 'editor.visibility.roles',
  help: 'editor.visibility.roles_help',
  async options() {
    const roles = await rep(Role).findAll({ orderBy: { id: 'asc' } })
    const options = new Map(roles.map(({ key, name }) => [key, name]))
    for (const key of (await named?.()) ?? [])
      if (!options.has(key)) options.set(key, __('editor.visibility.deleted_role', { key }))
    return [...options]
  },
})
