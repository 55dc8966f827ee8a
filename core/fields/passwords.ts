import type { Field } from './fields.ts'

/** Whether a field is a password, or has one in its rows. */
export const holdsPassword = (field: Field): boolean =>
  field.type === 'group'
    ? Object.values(field.fields).some(holdsPassword)
    : field.type === 'password'
