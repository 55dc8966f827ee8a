/** What a value points at: a record, or a path of this site. */
export type Reference =
  { kind: 'record'; resource: string; id: string } | { kind: 'link' | 'image'; path: string }

/** What is looked for. */
export interface Target {
  records?: { resource: string; ids: Set<string> }
  paths?: Set<string>
  /** The start of the paths of one file, which may have several sizes. */
  stem?: string
}

/** Gives the id or the path that is to stand in a reference's place, or undefined to leave it. */
export type Rewrite = (reference: Reference) => string | undefined

export function pointsAt({ records, paths, stem }: Target, reference: Reference): boolean {
  if (reference.kind === 'record')
    return reference.resource === records?.resource && records.ids.has(reference.id)
  const { path } = reference
  if (paths?.has(path)) return true
  // `/files/1` is no start of `/files/12.png`.
  return (
    stem !== undefined && path.startsWith(stem) && !/^[\p{L}\p{N}]/u.test(path.slice(stem.length))
  )
}

export const keyOf = (reference: Reference): string =>
  reference.kind === 'record' ? `${reference.resource} ${reference.id}` : reference.path
