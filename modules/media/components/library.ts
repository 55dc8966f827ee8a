import { containing, LiveComponent, Middleware, paginate, Prop, rep } from 'flute-cms'
import { MediaImage } from '../entities/media-image.ts'
import { addressOf } from '../image-files.ts'
import { MAX_BYTES, MAX_PIXELS } from '../upload/limits.ts'

/** The images, with search and upload. With `picking`, a click chooses one. */
@Middleware('can:media.manage')
export default class Library extends LiveComponent {
  @Prop() picking = false
  @Prop({ writable: true }) search = ''
  @Prop({ writable: true }) page = 1

  static override listeners = { 'media.uploaded': 'showNewest' }

  override updated(name: string): void {
    if (name === 'search') this.page = 1
  }

  showNewest(): void {
    this.search = ''
    this.page = 1
  }

  override async viewData(): Promise<object> {
    const where = containing(MediaImage, ['name', 'alt'], this.search)
    const images = await paginate(rep(MediaImage), {
      where,
      page: this.page,
      perPage: 30,
      orderBy: { id: 'desc' },
    })
    return { images, addressOf, maxBytes: MAX_BYTES, maxPixels: MAX_PIXELS }
  }
}
