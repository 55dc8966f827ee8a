import { type LibraryImage, uploads, url } from 'flute-cms'

const WIDTHS = [480, 960, 1440, 1920]

/** `<key>-<width>x<height>.webp`, and for a narrower copy its width after that. */
export const FILE_NAME = /([0-9a-f]{24}-(\d{1,5})x(\d{1,5}))(?:-(\d{3,4}))?\.(webp|svg)/

const ADDRESS = new RegExp(`^/media/${FILE_NAME.source}$`)

export const addressOf = ({ file }: { file: string }): string => `/media/${file}`

export const widthsBelow = (width: number): number[] => WIDTHS.filter((each) => each < width)

/** The names of an image's files by their widths, the widest last. */
export function filesOf(file: string): [width: number, file: string][] {
  const [, stem, width, , , type] = FILE_NAME.exec(file)!
  const narrower = type === 'webp' ? widthsBelow(Number(width)) : []
  return [
    ...narrower.map((each): [number, string] => [each, `${stem}-${each}.webp`]),
    [Number(width), file],
  ]
}

/** The file by which the library knows the image at an address, which may be a narrower copy's. */
export function fileOf(address: string): string {
  const [, stem, , , , type] = ADDRESS.exec(address) ?? []
  return stem ? `${stem}.${type}` : ''
}

export function findImage(address: string): LibraryImage | undefined {
  const [, stem, width, height, , type] = ADDRESS.exec(address) ?? []
  if (!stem) return undefined
  const sources = filesOf(`${stem}.${type}`).map(([each, file]): [number, string] => [
    each,
    url(addressOf({ file })),
  ])
  return { width: Number(width), height: Number(height), sources }
}

export async function deleteFiles(file: string): Promise<void> {
  for (const [, name] of filesOf(file)) await uploads().delete(`media/${name}`)
}
