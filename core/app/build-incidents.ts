import { doNotCache } from '../cache/reads.ts'
import { ActiveTheme } from '../features/themes/active-theme.ts'
import { STANDARD } from '../features/themes/theme-catalog.ts'
import { Request } from '../http/request.ts'
import { Session } from '../http/session.ts'
import { type Container, injectIfBound, outsideScope } from '../kernel/container.ts'
import { Incidents } from '../kernel/incidents.ts'
import { Plan } from '../modules/plan.ts'
import type { Foundation } from './foundation.ts'

/** @param otherTheme The theme that the build was asked to have in place of the site's. */
export function bindIncidents(
  container: Container,
  foundation: Foundation,
  otherTheme?: string,
): void {
  const variant = otherTheme === STANDARD ? 'stand-in' : 'preview'
  const incidents = new Incidents(foundation.incidents, foundation.log, {
    role: otherTheme ? variant : 'site',
    theme: container.get(ActiveTheme).key,
    folders: () => foldersOf(container),
    occasion,
    onReport: (subject) => doNotCache(`${subject} failed`),
  })
  container.value(Incidents, incidents)
}

function foldersOf(container: Container): Map<string, string> {
  const folders = new Map<string, string>()
  for (const { key, folder, state } of container.get(Plan).statuses)
    if (folder && state === 'enabled') folders.set(key, folder)
  for (const { key, folder } of container.get(ActiveTheme).chain)
    folders.set(`theme ${key}`, folder)
  return folders
}

function occasion(): string {
  const request = injectIfBound(Request)
  // Outside the scope, since what is being rendered does not depend on this.
  const { method, path } = outsideScope(() => request?.context) ?? {}
  return `${method} ${path} ${injectIfBound(Session)?.owner ? 'user' : 'guest'}`
}
