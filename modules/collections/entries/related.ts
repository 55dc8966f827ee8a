import { published, records, rep, resources } from 'flute-cms'

const BATCH = 500

export interface Link {
  id: string
  name: string
  url?: string
}

/** Of the records with these ids, or of the first so many, those that a visitor may know of. */
export async function linksTo(
  target: string,
  which: string[] | number,
): Promise<Map<string, Link>> {
  const limit = typeof which === 'number' ? which : which.length
  if (!resources().has(target) || limit === 0) return new Map()
  const others = records(target)
  const { resource } = others
  const found = await published(resource).find(
    typeof which === 'number' ? {} : { [others.key]: { $in: which } },
    { populate: resource.populate as never, limit },
  )
  return new Map(
    found
      .filter((record) => resource.isPublished?.(record) ?? record.published !== false)
      .map((record) => {
        const id = String(others.idOf(record))
        return [id, { id, name: others.nameOf(record), url: resource.url?.(record) }]
      }),
  )
}

/** The names of a resource's records by their ids: of all, or of those given. */
export async function namesOf(target: string, ids?: string[]): Promise<Map<string, string>> {
  const names = new Map<string, string>()
  if (!resources().has(target) || ids?.length === 0) return names
  const others = records(target)
  const { resource } = others
  for (let after = {}; ;) {
    const found = await rep(resource.entity).find(
      { $and: [{ ...resource.scope }, ids ? { [others.key]: { $in: ids } } : {}, after] },
      {
        orderBy: { [others.key]: 'asc' },
        limit: BATCH,
        populate: resource.populate as never,
        disableIdentityMap: true,
      },
    )
    for (const record of found) names.set(String(others.idOf(record)), others.nameOf(record))
    if (found.length < BATCH) return names
    after = { [others.key]: { $gt: others.idOf(found.at(-1)!) } }
  }
}
