import { type EditedPage, layouts, type Revision } from 'flute-cms'
import { labelOf } from './open-page.ts'

type Labelled = Revision & { label: string }

export interface History {
  /** One for each press of Publish: the narrowest layout's revision, and the others that it made. */
  revisions: (Labelled & { together: Labelled[] })[]
  /** The first revisions of the layouts that had nothing before. */
  beginnings: Labelled[]
}

export async function historyOf({ scopes, page }: EditedPage): Promise<History> {
  const targets = scopes.map(({ target }) => target)
  const all = (await layouts().revisions(targets)).map((revision) => ({
    ...revision,
    label: labelOf(revision.target, scopes),
  }))
  // A new page starts with an empty revision, which nobody published.
  const first = all.find(({ target, number }) => target === targets.at(-1) && number === 1)
  const isBlank = first && (await layouts().revision(first.id))?.layout.all().length === 0
  const hidden = page && isBlank ? first : undefined
  const shown = all.filter((revision) => revision !== hidden)

  const publications = new Map<string | number, Labelled[]>()
  for (const revision of shown) {
    const key = revision.publication ?? revision.id
    publications.set(key, [...(publications.get(key) ?? []), revision])
  }
  const startsAt = (revision: Labelled): number => (revision.target === hidden?.target ? 2 : 1)
  return {
    revisions: [...publications.values()].map((members) => ({
      ...members[0]!,
      together: members.slice(1),
      current: members.every(({ current }) => current),
    })),
    beginnings: shown.filter((revision) => revision.number === startsAt(revision)),
  }
}
