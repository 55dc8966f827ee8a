import { readFile } from 'node:fs/promises'
import { FluteError, messageOf } from '../kernel/errors.ts'
import type { CompiledAsset } from './compile-asset.ts'
import { queueConversionFirst } from './conversion-queue.ts'
import { uprightAnimation } from './upright-animation.ts'

const TALLEST_WEBP = 16_383

export const isConvertible = (file: string): boolean =>
  /\.(png|jpe?g|gif|webp|avif|tiff?)$/i.test(file)

/** An upright WebP with no metadata, no wider than `width` and never enlarged. */
export async function convertImage(file: string, width: number): Promise<CompiledAsset> {
  const { default: sharp } = await import('sharp')
  try {
    const { data, info } = await queueConversionFirst(async (makeRoom) => {
      const content = await readFile(file)
      // A TIFF's further pages are no frames, and may differ in size.
      const reading = { animated: !/\.tiff?$/i.test(file), failOn: 'error' } as const
      const original = await sharp(content, reading).metadata()
      await makeRoom(original.width * original.height)
      return sharp(await uprightAnimation(content), { ...reading, autoOrient: true })
        .resize({ width, height: TALLEST_WEBP, fit: 'inside', withoutEnlargement: true })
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
