import { defineEntity, type InferEntity } from '../../database/orm.ts'

/** A set of permissions. The one with the key `admin` has `*`, which stands for all of them. */
export const Role = defineEntity({
  name: 'Role',
  tableName: 'roles',
  properties: (p) => ({
    id: p.integer().primary(),
    key: p.string().unique(),
    name: p.string(),
    permissions: p.json<string[]>(),
  }),
})
/** A named set of permissions. */
export type Role = InferEntity<typeof Role>

/** Someone who can sign in. A module's entity may refer to it. */
export const User = defineEntity({
  name: 'User',
  tableName: 'users',
  properties: (p) => ({
    id: p.integer().primary(),
    email: p.string().unique(),
    name: p.string(),
    passwordHash: p.string().hidden(),
    createdAt: p.datetime().onCreate(() => new Date()),
    roles: () => p.manyToMany(Role).pivotTable('user_roles'),
  }),
})
/** An account. */
export type User = InferEntity<typeof User>

/** A one-time link that has not been used. */
export const StoredLink = defineEntity({
  name: 'FluteLink',
  tableName: 'flute_links',
  properties: (p) => ({
    /** The hash of its token. */
    id: p.string().primary(),
    purpose: p.string(),
    email: p.string(),
    userId: p.integer().nullable(),
    /** Stands for the password that its user had. */
    stamp: p.string().nullable(),
    data: p.text(),
    expiresAt: p.datetime(),
  }),
})
