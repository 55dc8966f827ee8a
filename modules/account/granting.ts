import { can, type Role } from 'flute-cms'

const permissionsOf = (roles: Iterable<Role>): string[] =>
  [...roles].flatMap((role) => role.permissions)

/** Whether the signed-in user has every permission of these roles, and so may hand them out or edit them. */
export const mayGrant = (roles: Iterable<Role>): boolean => permissionsOf(roles).every(can)
