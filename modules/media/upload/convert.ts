import { logs, queueConversion, type UploadedFile, uprightAnimation } from 'flute-cms'
import { widthsBelow } from '../image-files.ts'
import { MAX_BYTES, MAX_PIXELS, MAX_SVG_BYTES, refusal } from './limits.ts'
import { whileWaiting } from './waiting-room.ts'

/** No screen is wider, and WebP holds nothing taller. */
const LARGEST = { width: 3840, height: 16_383 }
const PHOTOS = ['jpg', 'png', 'apng', 'gif', 'webp', 'avif', 'tif']

export interface Converted {
  type: 'webp' | 'svg'
  content: Buffer
  width: number
  height: number
  /** Copies by their smaller widths. */
  narrower: Map<number, Buffer>
}

type MakeRoom = (pixels: number) => Promise<void>

const loadSharp = async (): Promise<typeof import('sharp').default> =>
  (await import('sharp')).default

/** Judges a file by its content, and gives an upright image with no metadata, or says why it cannot. */
export async function convert(file: UploadedFile): Promise<Converted> {
  if (file.size === 0) throw refusal('empty')
  if (file.size > MAX_BYTES) throw refusal('bytes', { megabytes: MAX_BYTES / 1024 ** 2 }, 413)
  const type = (await file.detectType())?.extension
  const inTurn = (work: (makeRoom: MakeRoom) => Promise<Converted>): Promise<Converted> =>
    whileWaiting(file.size, () => queueConversion(work))
  if (type && PHOTOS.includes(type))
    return inTurn((makeRoom) => convertPhoto(file.content, type, makeRoom))
  const text = svgText(file.content)
  if (text && file.size > MAX_SVG_BYTES)
    throw refusal('bytes', { megabytes: MAX_SVG_BYTES / 1024 ** 2 }, 413)
  if (text) return inTurn(() => convertDrawing(text))
  throw refusal(
    type === 'heic' ? 'heic' : type ? 'type' : 'unknown',
    { type: type?.toUpperCase() },
    415,
  )
}

async function convertPhoto(
  original: Buffer,
  type: string,
  makeRoom: MakeRoom,
): Promise<Converted> {
  const sharp = await loadSharp()
  const damaged = (error: unknown): never => {
    logs('media').info('An upload could not be read.', { error })
    throw refusal('damaged', { type: type.toUpperCase() })
  }
  const animated = type === 'gif' || type === 'webp'
  const { width, height } = await sharp(original, { animated, limitInputPixels: false })
    .metadata()
    .catch(damaged)
  if (width * height > MAX_PIXELS) {
    throw refusal(
      'pixels',
      { megapixels: Math.ceil((width * height) / 1e6), limit: MAX_PIXELS / 1e6 },
      413,
    )
  }
  await makeRoom(width * height)
  const encoding = { quality: type === 'jpg' ? 82 : 90, effort: 3, smartSubsample: type !== 'jpg' }
  const upright = await uprightAnimation(original).catch(damaged)
  const { data, info } = await sharp(upright, {
    animated,
    autoOrient: true,
    failOn: 'error',
    limitInputPixels: MAX_PIXELS,
  })
    .resize({ ...LARGEST, fit: 'inside', withoutEnlargement: true })
    .webp(encoding)
    .toBuffer({ resolveWithObject: true })
    .catch(damaged)
  const narrower = new Map<number, Buffer>()
  for (const each of widthsBelow(info.width))
    narrower.set(
      each,
      await sharp(data, { animated }).resize({ width: each }).webp(encoding).toBuffer(),
    )
  return {
    type: 'webp',
    content: data,
    width: info.width,
    height: info.pageHeight ?? info.height,
    narrower,
  }
}

/** The text of a file whose first element is `<svg>`, in whichever encoding it says that it has. */
function svgText(content: Buffer): string | undefined {
  const mark = { fffe: 'utf-16le', feff: 'utf-16be' }[content.toString('hex', 0, 2)]
  const declared = /^<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)/i.exec(
    content.toString('latin1', 0, 100),
  )?.[1]
  let text: string
  try {
    text = new TextDecoder(mark ?? declared ?? 'utf-8').decode(content.subarray(0, MAX_SVG_BYTES))
  } catch {
    return undefined
  }
  const first = /<([a-z][\w:-]*)/i.exec(text.slice(0, 20_000).replace(/<!--.*?(-->|$)/gs, ''))?.[1]
  return /^\s*</.test(text) && /^(svg:)?svg$/.test(first ?? '') ? text : undefined
}

async function convertDrawing(text: string): Promise<Converted> {
  const sharp = await loadSharp()
  const { cleanSvg } = await import('./clean-svg.ts')
  const content = Buffer.from((await cleanSvg(text)) ?? '')
  const size =
    content.length > 0 &&
    (await sharp(content, { limitInputPixels: false })
      .metadata()
      .catch(() => undefined))
  if (!size) throw refusal('damaged', { type: 'SVG' })
  const scale = Math.min(1, LARGEST.width / Math.max(size.width, size.height))
  const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * scale))
  return { type: 'svg', content, width: width!, height: height!, narrower: new Map() }
}
