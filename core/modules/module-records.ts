import { defineEntity, type EntityManager } from '../database/orm.ts'

/** `uninstalled` has kept its data and `purged` has not. Either stops a bundled module coming back. */
export type RecordedState = 'enabled' | 'disabled' | 'uninstalled' | 'purged'

/** What the database says of a module. */
export interface ModuleRecord {
  key: string
  /** The version that was installed, or last updated to. */
  version: string
  state: RecordedState
  /** When its state was last set. */
  changedAt: Date
}

export type ModuleRecords = Map<string, ModuleRecord>

export const StoredModule = defineEntity({
  name: 'FluteModule',
  tableName: 'flute_modules',
  properties: (p) => ({
    key: p.string().primary(),
    version: p.string(),
    state: p.string().$type<RecordedState>(),
    changedAt: p.datetime(),
  }),
})

export const isInstalled = (record?: ModuleRecord): record is ModuleRecord =>
  record?.state === 'enabled' || record?.state === 'disabled'

export async function readRecords(em: EntityManager): Promise<ModuleRecords> {
  const rows = await em.findAll(StoredModule, { disableIdentityMap: true })
  return new Map(
    rows.map(({ key, version, state, changedAt }) => [key, { key, version, state, changedAt }]),
  )
}

export async function writeRecord(
  em: EntityManager,
  key: string,
  version: string,
  state: RecordedState,
  earlier?: ModuleRecord,
): Promise<void> {
  const changedAt = earlier?.state === state ? earlier.changedAt : new Date()
  await em.upsert(StoredModule, { key, version, state, changedAt })
}
