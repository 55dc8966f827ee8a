import { randomBytes } from 'node:crypto'
import { rep, transaction, type UploadedFile, uploads } from 'flute-cms'
import { MediaImage } from '../entities/media-image.ts'
import { deleteFiles, filesOf } from '../image-files.ts'
import { convert } from './convert.ts'

/** Stores an upload. Its files are written before its record, so a listed image is always whole. */
export async function addImage(upload: UploadedFile): Promise<MediaImage> {
  const image = await convert(upload)
  const file = `${randomBytes(12).toString('hex')}-${image.width}x${image.height}.${image.type}`
  try {
    for (const [width, name] of filesOf(file)) {
      await uploads().put(`media/${name}`, image.narrower.get(width) ?? image.content)
    }
    const name =
      [
        ...upload.name
          .normalize()
          .replace(/\p{Cc}/gu, ' ')
          .trim(),
      ]
        .slice(0, 255)
        .join('') || file
    return await transaction(
      () => rep(MediaImage).create({ file, name, alt: '', bytes: image.content.length }),
      { lock: 'flute' },
    )
  } catch (error) {
    await deleteFiles(file)
    throw error
  }
}
