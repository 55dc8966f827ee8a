import {
  __,
  activity,
  BaseController,
  canVisit,
  Delete,
  emit,
  type Events,
  Get,
  HttpError,
  Middleware,
  Post,
  redirect,
  references,
  rep,
  type Reply,
  request,
  route,
  Route,
  transaction,
  view,
} from 'flute-cms'
import { MediaImage } from '../entities/media-image.ts'
import { addressOf, deleteFiles, fileOf, findImage } from '../image-files.ts'
import { addImage } from '../upload/add-image.ts'
import { refusal } from '../upload/limits.ts'

@Route('/admin/media', { name: 'media.', where: { id: '[0-9]{1,9}' } })
@Middleware('can:admin.access,media.manage')
export default class LibraryController extends BaseController {
  @Get('/', { name: 'index' })
  index(): Reply {
    return view('media::pages.index')
  }

  @Post('/')
  async upload(): Promise<Reply> {
    const file = request().file('file')
    if (!file) throw refusal('empty')
    const image = await addImage(file)
    return this.json({ id: image.id, address: addressOf(image) }, 201)
  }

  @Get('/{id}', { name: 'show' })
  async show({ id }: { id: string }): Promise<Reply> {
    const image = await rep(MediaImage).findOneOrFail(Number(id))
    const address = addressOf(image)
    return view('media::pages.show', {
      image,
      address,
      size: findImage(address),
      places: await usesOf(image),
    })
  }

  /** One that is in use is deleted only by someone who has been shown that many places. */
  @Delete('/{id}')
  async remove({ id }: { id: string }): Promise<Reply> {
    const image = await rep(MediaImage).findOneOrFail(Number(id))
    const chosen = request().get('replacement', '').trim()
    const other = chosen ? await rep(MediaImage).findOne({ file: fileOf(chosen) }) : null
    if (chosen && (!other || other === image))
      return redirect(route('media.show', { id })).with('warning', __('media.bad_replacement'))
    const places = await usesOf(image)
    if (places.length > request().get('places', 0)) {
      const list = places.map(({ label }) => label).join('; ')
      const reason = places.every(({ unsearched }) => unsearched) ? 'maybe_used' : 'still_used'
      return redirect(route('media.show', { id })).with(
        'warning',
        __(`media.${reason}`, { places: list }),
      )
    }
    try {
      await removeImage(image, other)
    } catch (error) {
      if (!(error instanceof HttpError && error.status === 409)) throw error
      return redirect(route('media.show', { id })).with('warning', error.message)
    }
    await activity().add(() => __('media.activity_deleted', { name: image.name }), 'deleted')
    await deleteFiles(image.file)
    this.toast(__('admin.kit.deleted'))
    return redirect(route('media.index'))
  }
}

/** Its address without the ending, so that a narrower copy's is found too. */
const stemOf = (image: MediaImage): string => addressOf(image).replace(/\.\w+$/, '')

function removeImage(image: MediaImage, replacement: MediaImage | null): Promise<void> {
  const all = references({ asUser: true })
  return transaction(
    async (em) => {
      if (replacement) await all.replaceFile(stemOf(image), addressOf(replacement))
      em.remove(image)
      await all.recheck()
    },
    { lock: 'flute' },
  )
}

async function usesOf(image: MediaImage): Promise<Events['image.uses']['places']> {
  const search: Events['image.uses'] = {
    address: stemOf(image),
    places: [],
  }
  await emit('image.uses', search, {
    onFailure: (module) => search.places.push({ label: module, unsearched: true }),
  })
  // A label may be the title of a draft, which is for those who can open it.
  return search.places.map((place) => {
    if (place.unsearched)
      return { label: __('media.unsearched', { place: place.label }), unsearched: true }
    return !place.url || canVisit(place.url) ? place : { label: __('media.closed_place') }
  })
}
