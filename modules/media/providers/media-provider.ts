import { type Container, ImageLibrary, ModuleServiceProvider, rep } from 'flute-cms'
import { MediaImage } from '../entities/media-image.ts'
import { addressOf, fileOf, findImage } from '../image-files.ts'

/** In one query. An image that is gone has an empty text. */
async function altsOf(addresses: string[]): Promise<Map<string, string>> {
  const files = addresses.map((address) => address.replace('/media/', ''))
  const images = files.length > 0 ? await rep(MediaImage).find({ file: { $in: files } }) : []
  const alts = new Map(addresses.map((address) => [address, '']))
  for (const image of images) alts.set(addressOf(image), image.alt)
  return alts
}

async function missingAmong(addresses: string[]): Promise<string[]> {
  const images = await rep(MediaImage).find({ file: { $in: addresses.map(fileOf) } })
  const present = new Set(images.map(({ file }) => file))
  return addresses.filter((address) => !present.has(fileOf(address)))
}

export default class MediaProvider extends ModuleServiceProvider {
  override async boot(container: Container): Promise<void> {
    this.addPermission('media.manage', 'media.permission')
    this.addAdminLink({
      label: 'media.title',
      description: 'media.lead',
      route: 'media.index',
      icon: 'images',
      permission: 'media.manage',
    })
    this.addHook('admin.dialogs', { name: 'image-picker', view: 'media::hooks.picker' })
    container.value(ImageLibrary, {
      find: findImage,
      missing: missingAmong,
      altOf: async (address) => (await altsOf([address])).get(address) ?? '',
    })
    this.listen('image.describing', async ({ addresses, alts }) => {
      for (const [address, alt] of await altsOf(addresses.filter(findImage))) alts.set(address, alt)
    })
    await this.bootstrapModule()
  }
}
