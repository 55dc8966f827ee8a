import { __, can, records, type Redirect, redirect, type Resource, route, user } from 'flute-cms'

/** Differs once anything has changed that the panel's menu shows of the signed-in user. */
export function accountStamp(): string {
  const { name, email, roles } = user() ?? {}
  return JSON.stringify([name, email, roles?.map(({ permissions }) => permissions)])
}

/** If a change has cost the user the screen on which they made it, the way to the nearest one left. */
export function leaveIfShutOut(
  resource: Resource,
  record?: Record<string, unknown>,
): Redirect | undefined {
  const hasPanel = can('admin.access')
  const hasList = hasPanel && records(resource).may('edit')
  if (hasList && !(record && resource.locked?.(record))) return undefined
  const nearest = hasList ? `${resource.name}.index` : hasPanel ? 'admin.dashboard' : 'home'
  return redirect(route(nearest)).with('info', __('admin.kit.access_ended'))
}
