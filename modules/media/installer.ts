import { type Installer, rep } from 'flute-cms'
import { MediaImage } from './entities/media-image.ts'
import { deleteFiles } from './image-files.ts'

export default {
  async uninstall({ purge }) {
    if (purge) for (const { file } of await rep(MediaImage).findAll()) await deleteFiles(file)
  },
} satisfies Installer
