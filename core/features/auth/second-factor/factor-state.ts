import { EntityManager } from '../../../database/orm.ts'
import { inject } from '../../../kernel/container.ts'

export interface FactorState {
  isOn: boolean
  /** Whether one of the user's roles requires it. */
  isRequired: boolean
}

export async function factorStateOf(user: number): Promise<FactorState> {
  const [row] = await inject(EntityManager).execute(
    `select
       (select count(*) from flute_second_factors where user_id = ?) as factors,
       (select count(*) from user_roles
          join flute_factor_roles on flute_factor_roles.role_id = user_roles.role_id
          where user_id = ?) as requirements`,
    [user, user],
  )
  return { isOn: Number(row!.factors) > 0, isRequired: Number(row!.requirements) > 0 }
}

export const owesFactor = ({ isOn, isRequired }: FactorState): boolean => isRequired && !isOn
