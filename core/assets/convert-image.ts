import { readFile } from 'node:fs/promises'
import { FluteError, messageOf } from '../kernel/errors.ts'
import type { CompiledAsset } from './compile-asset.ts'
import { queueConversionFirst } from './conversion-queue.ts'

export const isConvertible = (file: string): boolean =>
  /\.(png|jpe?g|gif|webp|avif|tiff?)$/i.test(file)

/** An upright WebP with no metadata, no wider than `width` and never enlarged. */
export async function convertImage(file: string, width: number): Promise<CompiledAsset> {
  const { default: sharp } = await import('sharp')
  try {
    const { data, info } = await queueConversionFirst(async (makeRoom) => {
      const image = sharp(await readFile(file), { animated: true, autoOrient: true })
      const original = await image.metadata()
      await makeRoom(original.width * original.height)
      return image
        .resize({ width, withoutEnlargement: true })
        .webp({ quality: 82 })
        .toBuffer({ resolveWithObject: true })
    })
    const size = { width: info.width, height: info.pageHeight ?? info.height }
    return { content: data, extension: '.webp', companions: [], inputs: [file], size }
  } catch (cause) {
    throw new FluteError('E_ASSET_COMPILE', `This image cannot be read: ${messageOf(cause)}`, {
      place: { file },
      cause,
    })
  }
}
