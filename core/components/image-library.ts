import { Token } from '../kernel/container.ts'

/** An image of a library, in the widths that it has. */
export interface LibraryImage {
  width: number
  height: number
  /** Addresses by width, the widest last. */
  sources: [width: number, address: string][]
}

/** Bound by the module that keeps uploaded images, so that `<x-image>` and Markdown can size them. */
export const ImageLibrary = new Token<{
  /** Undefined for an address that is none of its images. */
  find(address: string): LibraryImage | undefined
  altOf(address: string): Promise<string>
  /** Those of its addresses whose image has been deleted. */
  missing?(addresses: string[]): Promise<string[]>
}>('ImageLibrary')

/** The attributes that let a browser choose a width. `shown` is in CSS pixels. */
export function responsiveAttributes(
  { width, height, sources }: LibraryImage,
  shown = width,
): Record<string, string | number> {
  return {
    src: sources.at(-1)![1],
    srcset: sources.map(([each, address]) => `${address} ${each}w`).join(', '),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
    width: shown,
    height: Math.round((shown * height) / width),
  }
}
