import {
  __,
  BaseController,
  Get,
  HttpError,
  Middleware,
  modules,
  Post,
  records,
  redirect,
  rep,
  type Reply,
  request,
  response,
  Route,
  route,
  transaction,
  ValidationError,
  view,
} from 'flute-cms'
import { addressRefusal, tidyAddress } from '../definitions/address.ts'
import { costsOf } from '../definitions/conversion.ts'
import {
  DEFINE,
  type DefinitionInput,
  DEFINITIONS,
  DEFINITIONS_PATH,
  salvage,
} from '../definitions/definition.ts'
import {
  checkFile,
  decodeFile,
  type DefinitionFile,
  exportDefinition,
  parseFile,
} from '../definitions/file.ts'
import { planDefinition } from '../definitions/plan.ts'
import { spellStart, STARTS } from '../definitions/starts.ts'
import { storeDefinition } from '../definitions/store.ts'
import { Collection } from '../entities/collection.ts'

const SPARE_ADDRESSES = 9

const definitions = (): ReturnType<typeof records<Collection>> => records<Collection>(DEFINITIONS)

/** A file's values as the form would check them. What it leaves out stays as it is, or takes its default. */
async function inputOf(file: DefinitionFile, row?: Collection): Promise<DefinitionInput> {
  // The orders on offer depend on the fields, so the plan judges that one.
  const { format: _format, key: _key, order, ...given } = file
  const input = { ...(row && salvage(row)), ...(await definitions().validate(given, row?.id)) }
  return { ...input, ...(order && { order }) } as DefinitionInput
}

/** The address that a new collection asks for, or a free one like it, which can be changed later. */
async function freeAddress({ address, name }: DefinitionInput): Promise<string> {
  const wanted = tidyAddress(address, name)
  const spares = Array.from({ length: SPARE_ADDRESSES }, (_, index) => `${wanted}-${index + 2}`)
  for (const each of [wanted, ...spares]) if (!(await addressRefusal(each))) return each
  return wanted
}

async function create(file: DefinitionFile): Promise<Reply> {
  const row = await transaction(
    async () => {
      const input = await inputOf(file)
      return storeDefinition({ ...input, address: await freeAddress(input) }, undefined, file.key)
    },
    { lock: 'flute' },
  )
  await modules().rebuild()
  const phrase = row.address ? 'collections.created_at' : 'collections.created'
  return redirect(definitions().formOf(row)).with('success', __(phrase, { address: row.address }))
}

/** Asks first. The answer counts only for the collection, and the costs, that were shown. */
async function replace(file: DefinitionFile, id: number): Promise<Reply> {
  const question = await transaction(
    async () => {
      const row = await rep(Collection).findOneOrFail(id)
      const [input, before] = [await inputOf(file, row), salvage(row)]
      const after = await planDefinition(input, before)
      const warnings = await costsOf(before, after)
      const shown = JSON.stringify([row.revision, warnings])
      if (request().get('shown', '') !== shown) return { before, after, warnings, shown }
      return void (await storeDefinition(input, row))
    },
    { lock: 'flute' },
  )
  if (question)
    return view('collections::admin.import', { ...question, text: JSON.stringify(file) })
  await modules().rebuild()
  return redirect(route(`${DEFINITIONS}.edit`, { id })).with('success', __('collections.imported'))
}

async function explainingRefusal(work: () => Promise<Reply>): Promise<Reply> {
  const back = (message: string): Reply =>
    redirect(route(`${DEFINITIONS}.index`)).with('error', message)
  try {
    return await work()
  } catch (error) {
    if (error instanceof ValidationError) {
      const [[place, [cause]]] = Object.entries(error.errors.toJSON()) as [[string, string[]]]
      const where = place.replace(/\.(\d+)/g, '[$1]')
      return back(__('collections.file.refused', { place: where, cause }))
    }
    if (error instanceof HttpError && error.status === 422) return back(error.message)
    throw error
  }
}

@Route(DEFINITIONS_PATH, { name: 'collections.definitions.' })
@Middleware(`can:admin.access,${DEFINE}`)
export default class DefinitionController extends BaseController {
  @Post('/start/{key}', { name: 'start', where: { key: Object.keys(STARTS).join('|') } })
  start({ key }: { key: string }): Promise<Reply> {
    return explainingRefusal(() => create(checkFile(spellStart(key))))
  }

  @Get('/{id}/file', { name: 'file' })
  async file({ id }: { id: string }): Promise<Reply> {
    const row = await definitions().find(id)
    if (!row) throw new HttpError(404)
    return response(exportDefinition(salvage(row))).download(`${row.key}.collection.json`)
  }

  @Post('/from-file', { name: 'from-file' })
  fromFile(): Promise<Reply> {
    return explainingRefusal(async () => {
      const bytes = request().file('file')?.content ?? Buffer.from(request().get('text', ''))
      const file = await parseFile(decodeFile(bytes))
      const row = await rep(Collection).findOne({ key: file.key })
      return row && !request().get('copy', '') ? replace(file, row.id) : create(file)
    })
  }
}
