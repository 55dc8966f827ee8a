import { rep } from '../../../../database/repositories.ts'
import { HttpError } from '../../../../http/http-error.ts'
import { ValidationError } from '../../../../http/validation/validate.ts'
import { __ } from '../../../../i18n/translator.ts'
import { records } from '../../records.ts'
import { resources } from '../../resources.ts'
import { DraftRow } from './draft-row.ts'

/** A draft that is refused at its time is kept, with the reason for its form and its list. */
export async function publishScheduledDraft(subject: string): Promise<void> {
  const id = Number(subject)
  const row = await rep(DraftRow).findOne({ id }, { disableIdentityMap: true })
  if (!row) return
  const failure = await refusalOf(row)
  if (failure) await rep(DraftRow).nativeUpdate({ id }, { failure, publishAt: null })
}

async function refusalOf({ resource, record }: DraftRow): Promise<string | undefined> {
  if (!resources().get(resource)?.publishing) return __('flute-publishing.module_was_off')
  try {
    await records(resource).drafts.publish(record)
    return undefined
  } catch (error) {
    if (error instanceof ValidationError)
      return Object.values(error.errors.toJSON()).flat().join(' ')
    if (error instanceof HttpError && error.status < 500) return error.message || `${error.status}`
    throw error
  }
}
