import {
  __,
  containing,
  type Events,
  records as recordsOf,
  rep,
  type Resource,
  resources,
  route,
  siteSettings,
  themes,
} from 'flute-cms'
import { lookInto } from './look-into.ts'
import { listModules } from './module-list.ts'

type Places = Events['image.uses']['places']

export async function usesInSettings(address: string): Promise<Places> {
  const places: Places = []
  const look = (values: object | undefined, label: string, url: string): void => {
    if (JSON.stringify(values ?? {}).includes(address)) places.push({ label, url })
  }
  look(
    (await siteSettings().get('app'))?.values,
    __('admin.settings.site'),
    route('admin.settings'),
  )
  for (const { key, name } of await listModules()) {
    look(
      (await siteSettings().get(key))?.values,
      __('admin.settings.of', { name }),
      route('admin.module', { key }),
    )
  }
  for (const { key, name } of (await themes().list()).filter(
    ({ problem, parents }) => !problem || parents.length > 0,
  )) {
    look(
      (await themes().settings(key)).values,
      __('admin.settings.of', { name }),
      route('admin.theme', { key }),
    )
  }
  return places
}

/** Looks in the fields of every resource that can hold an image's address. */
export async function usesInRecords(address: string): Promise<Places> {
  const places: Places = []
  for (const resource of resources().values()) {
    const problem = await lookInto(resource, async () => {
      places.push(...(await usesIn(resource, address)))
    })
    if (problem) places.push({ label: __(resource.label), unsearched: true })
  }
  return places
}

/** A module that should be running and is not has no listener to ask. */
export async function modulesOutOfReach(): Promise<Places> {
  return (await listModules())
    .filter(({ state, installedVersion }) => installedVersion && /^(failed|blocked)$/.test(state))
    .map(({ name }) => ({ label: name, unsearched: true }))
}

async function usesIn(resource: Resource, address: string): Promise<Places> {
  const records = recordsOf(resource)
  const fields = Object.entries(records.fields())
    .filter(([name, { type }]) => /^(image|markdown|url|group)$/.test(type) && records.has(name))
    .map(([name]) => name)
  if (fields.length === 0) return []
  const holders = await rep(resource.entity).find(containing(resource.entity, fields, address), {
    limit: 50,
  })
  return holders.map((record) => ({
    label: `${__(resource.label)}: ${records.nameOf(record)}`,
    url: records.formOf(record),
  }))
}
