import { __, HttpError, records, type Records, resources } from 'flute-cms'

/** The records of a resource, as the signed-in user may work with them. Its module may be off by now. */
export function managedRecords(name: string): Records {
  if (!resources().has(name)) throw new HttpError(410, __('errors.live.gone'))
  return records(name, { asUser: true })
}

/** A screen of an option is there only for a resource that has it. */
export function assertOption(name: string, option: 'export' | 'import' | 'trash'): void {
  if (!resources().has(name) || !records(name).resource[option]) throw new HttpError(404)
}
