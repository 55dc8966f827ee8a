import {
  __,
  can,
  EntityManager,
  inject,
  layouts,
  type LayoutTarget,
  remember,
  type Role,
  widgets,
} from 'flute-cms'

const MOST_NAMED = 5

interface LimitedWidget {
  widget: string
  target: LayoutTarget
  roles: string[]
}

function limitedWidgets(): Promise<LimitedWidget[]> {
  return remember('account.limited-widgets', async () => {
    const targets = await layouts().targets()
    return (await layouts().several(targets)).flatMap((layout, index) =>
      layout
        .all()
        .flatMap(({ widget, visibility: { roles = [] } = {} }) =>
          roles.length > 0 ? [{ widget, target: targets[index]!, roles }] : [],
        ),
    )
  })
}

/** The first few users of every role, each with the number that the role has in all. */
function firstHolders(): Promise<{ role_id: number; name: string; total: number | string }[]> {
  return remember('account.role-holders', () =>
    inject(EntityManager).execute(
      `select role_id, name, total from (
         select role_id, name, count(*) over (partition by role_id) as total,
           row_number() over (partition by role_id order by name) as place
         from user_roles join users on users.id = user_id
       ) holders where place <= ${MOST_NAMED} order by place`,
    ),
  )
}

function describe({ widget, target }: LimitedWidget): string {
  const title = __(widgets().find(widget)?.title ?? widget)
  const path = /^path:(.*)/s.exec(target)?.[1]
  if (path === '/') return __('account.roles.widget_at_home', { title })
  return __(path ? 'account.roles.widget_on' : 'account.roles.widget_shared', { title, path })
}

function sentence(phrase: string, count: number, names: string[]): string[] {
  if (count === 0) return []
  const listed = names.slice(0, MOST_NAMED).join(', ') + (count > MOST_NAMED ? '…' : '.')
  return [`${__(phrase, { count })}${names.length > 0 ? `: ${listed}` : '.'}`]
}

/** Who and what depends on a role. They are named only to a user who could look them up. */
export async function usesOfRole(role: Role): Promise<string[]> {
  const holders = (await firstHolders()).filter(({ role_id }) => role_id === role.id)
  const names = can('users.manage') ? holders.map(({ name }) => name) : []
  const limited = (await limitedWidgets()).filter(({ roles }) => roles.includes(role.key))
  return [
    ...sentence('account.roles.holders', Number(holders[0]?.total ?? 0), names),
    ...sentence(
      'account.roles.widgets',
      limited.length,
      can('widgets.place') ? limited.map(describe) : [],
    ),
    ...(limited.length > 0 ? [__('account.roles.widgets_stay')] : []),
  ]
}
