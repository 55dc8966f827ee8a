import { dialectOf } from '../../../database/dialects/dialect.ts'
import { tableOf } from '../../../database/entity-model.ts'
import { EntityManager, type Knex } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { inject } from '../../../kernel/container.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { Role, User } from '../../auth/entities.ts'
import type { Feature } from '../../feature.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { addJob } from '../../jobs/known-jobs.ts'
import type { Registrar } from '../../registrar.ts'
import type { Resource } from '../resource.ts'
import { addTrait } from '../traits.ts'
import createTrash from './0028-create-trash.ts'
import { reserveIdsInSqlite } from './reserved-ids.ts'
import { TrashPart, TrashRow } from './trash-rows.ts'
import { purgeExpired } from './trash.ts'

const EMPTY_TRASH = defineJob({
  name: 'flute.empty-trash',
  title: 'flute-trash.job',
  schedule: '35 3 * * *',
  run: purgeExpired,
})

function obstacleIn({ entity }: Resource): string | undefined {
  if (([User, Role] as unknown[]).includes(entity))
    return 'deleting an account or a role must end its access for good'
  return tableOf(entity).hasPlainKey ? undefined : 'its key is not one column of its own'
}

function addTrash(add: Registrar): void {
  addJob(add, EMPTY_TRASH)
  add.listen(
    'module.uninstalled',
    ({ key, purged }) => purged && rep(TrashRow).nativeDelete({ module: key }),
  )
  add.listen('resource.removed', ({ resource }) => rep(TrashRow).nativeDelete({ resource }))
  add.listen('account.deleting', ({ user }) =>
    rep(TrashRow).nativeUpdate({ owner: String(user) }, { owner: null }),
  )
  addTrait(add, {
    define(resource) {
      const obstacle = resource.trash && obstacleIn(resource)
      if (!obstacle) return resource
      throw new FluteError('E_RESOURCE', `"${resource.name}" cannot have a trash: ${obstacle}.`, {
        hint: 'Leave out "trash".',
      })
    },
    async preparing({ resource, before }) {
      if (!resource.trash || before) return
      const knex = inject(EntityManager).getTransactionContext() as Knex
      if (dialectOf(knex).name === 'sqlite')
        await reserveIdsInSqlite(knex, tableOf(resource.entity).table)
    },
  })
}

/** Deleted records, which are moved out of their tables so that no other code need know of them. */
export const TRASH_FEATURE: Feature = {
  entities: [TrashRow, TrashPart],
  migrations: { '0028-create-trash': createTrash },
  tables: { flute_trash_parts: { hasLargeRows: true, dropsCache: false } },
  register: addTrash,
}
