import { Cache } from '../../../../cache/cache.ts'
import { Changes } from '../../../../cache/changes.ts'
import { doNotCache } from '../../../../cache/reads.ts'
import { HookedFields } from '../../../../components/hooks/hooked-fields.ts'
import { modelOf } from '../../../../database/entity-model.ts'
import { EntitySet } from '../../../../database/entity-set.ts'
import { EntityManager } from '../../../../database/orm.ts'
import { unsavingManager } from '../../../../database/unsaving-manager.ts'
import { parseValues } from '../../../../fields/field-values.ts'
import { isSafe } from '../../../../http/csrf.ts'
import { addToPage } from '../../../../http/replies.ts'
import type { RequestStep, Visit } from '../../../../http/steps/request-steps.ts'
import { ValidationError } from '../../../../http/validation/validate.ts'
import { __ } from '../../../../i18n/translator.ts'
import { inject } from '../../../../kernel/container.ts'
import { pick } from '../../../../kernel/plain-data.ts'
import { escapeHtml } from '../../../../views/markup.ts'
import { layouts } from '../../../layouts/layouts.ts'
import { PageRegions } from '../../../layouts/regions.ts'
import { Page, pages } from '../../../pages/pages.ts'
import { findRecord } from '../../find-record.ts'
import { hasRight } from '../../owners/rights.ts'
import { writeProperties } from '../../record-values.ts'
import { type Records, records } from '../../records.ts'
import { resources } from '../../resources.ts'
import { statePropertiesOf } from '../states.ts'
import { PREVIEW_FIELD } from './record-drafts.ts'

type Values = Record<string, unknown>

const OWN_CACHE_BYTES = 8 * 1024 ** 2
/** They say where a page is, and it is shown where it is now. */
const PLACE_OF_PAGE = ['path', 'home']
const BAR =
  'position:fixed;z-index:2147483647;inset:auto 0 0;padding:.75rem 1rem;text-align:center;' +
  // It is tall enough to hide the whole of the button that opens the editor.
  'box-sizing:border-box;min-height:64px;align-content:center;' +
  'background:#17191e;color:#fff;box-shadow:0 0 0 1px #fff4;font:14px/1.4 system-ui,sans-serif'

/** With `?preview-draft=<resource>:<id>`, someone who may edit that record is served the page with its draft. */
export const DRAFT_PREVIEW_STEP: RequestStep = {
  name: 'draft preview',
  // A guest gets the live page, whatever the address says.
  skippable: {},
  run: (visit, next) => (visit.context.querystring ? preview(visit, next) : next()),
}

async function preview(
  { scope, request, context }: Visit,
  next: () => Promise<void>,
): Promise<void> {
  const [, name = '', id = ''] = /^([^:]+):(.+)$/s.exec(`${context.query[PREVIEW_FIELD]}`) ?? []
  const resource = resources().get(name)
  if (!resource?.publishing || !isSafe(request) || !hasRight(resource, 'edit')) return next()
  const live = await findRecord(resource, id)
  const all = records(name)
  const draft = live && all.may('edit', live) && (await all.drafts.read(id))
  if (!draft) return next()

  doNotCache('it shows a draft')
  // Nothing that is made from the draft outlives the request, in the cache or in the database.
  scope.value(Cache, new Cache(scope.get(Changes), OWN_CACHE_BYTES, false))
  scope.value(EntityManager, unsavingManager(scope.get(EntitySet)))
  const refusal = await showChanges(all, (await all.find(id))!, draft.changes)
  await next()
  context.set({ 'Cache-Control': 'no-store', 'X-Robots-Tag': 'noindex' })
  const words = escapeHtml([__('flute-publishing.preview'), refusal].filter(Boolean).join(' '))
  const link = `<a href="${escapeHtml(all.formOf(live))}" style="color:inherit;text-decoration:underline">${escapeHtml(__('flute-publishing.preview_back'))}</a>`
  addToPage(context, `<div role="status" style="${BAR}">${words} ${link}</div>`)
}

/** Puts the changes on the loaded record, where each query of the page finds them. It gives what `prepare` objects to. */
async function showChanges(all: Records, record: Values, changes: Values): Promise<string | void> {
  const { resource } = all
  const { status, time } = statePropertiesOf(resource)!
  const isPage = (resource.entity as unknown) === Page
  const unshown = [status, time, ...(isPage ? PLACE_OF_PAGE : [])]
  const fields = await HookedFields.at(`${resource.name}.form`, all.fields(record))
  const { values } = parseValues(fields.schema, changes, 'stored')
  const names = Object.keys(changes).filter((name) => !unshown.includes(name))
  const own = fields.ownOf(pick(values, names))
  if (isPage) {
    const targets = (await pages().layoutsAt((record as Page).path)).map(({ target }) => target)
    inject(PageRegions).preview(await layouts().several(targets))
  }
  try {
    const model = modelOf(resource.entity)
    writeProperties(model, fields.own, record, own)
    const relations = Object.keys(own).filter((name) => model.properties.get(name)?.relation)
    await inject(EntityManager).populate(record, relations as never)
    if (!resource.save) await resource.prepare?.(record, own)
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    return Object.values(error.errors.toJSON()).flat().join(' ')
  }
}
