import { type Container, ImageLibrary, ModuleServiceProvider, rep } from 'flute-cms'
import { MediaImage } from '../entities/media-image.ts'
import { findImage } from '../image-files.ts'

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
      altOf: async (address) =>
        (await rep(MediaImage).findOne({ file: address.replace('/media/', '') }))?.alt ?? '',
    })
    await this.bootstrapModule()
  }
}
