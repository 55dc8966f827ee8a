import { z } from 'zod'
import { Assets } from '../assets/assets.ts'
import { isConvertible } from '../assets/convert-image.ts'
import { inject, injectIfBound } from '../kernel/container.ts'
import { href, SiteUrl } from '../kernel/site-url.ts'
import { attributesToHtml } from '../views/attributes.ts'
import { Html, type Markup } from '../views/markup.ts'
import { WIDEST_IMAGE } from '../views/site-wide.ts'
import { ImageLibrary, responsiveAttributes } from './image-library.ts'

const WIDTHS = [480, 960, 1440, 1920]

interface ImageProps {
  src: string
  alt?: string
  width?: string | number
}

/** `<x-image src="shop::reed.jpg" alt="A reed" />`: WebP in several widths, sized, and loaded lazily. */
export async function Image({ src, alt, width, ...rest }: ImageProps): Promise<Markup> {
  const tag = (own: object, text = alt ?? ''): Markup =>
    new Html(
      `<img ${attributesToHtml({ ...own, alt: text, loading: 'lazy', decoding: 'async', ...rest })}>`,
    )
  const shown = Number(width) || undefined

  const library = injectIfBound(ImageLibrary)
  const uploaded = library?.find(src)
  if (uploaded)
    return tag(responsiveAttributes(uploaded, shown), alt ?? (await library!.altOf(src)))
  if (/^(\/|https?:|data:)/.test(src))
    return tag({ src: inject(SiteUrl).within(src) ? src : href(src), width })

  const assets = inject(Assets)
  const file = assets.find(src)
  if (!isConvertible(file)) return tag({ src: (await assets.serve(file)).url, width })
  const full = await assets.serve(file, WIDEST_IMAGE)
  const smaller = await Promise.all(
    WIDTHS.filter((each) => each < full.size!.width).map((each) => assets.serve(file, each)),
  )
  return tag(
    responsiveAttributes(
      { ...full.size!, sources: [...smaller, full].map(({ url, size }) => [size!.width, url]) },
      shown,
    ),
  )
}

Image.props = {
  src: z.string().describe('An asset, an image of the media library, or any address'),
  alt: z.string().optional().describe("What it shows; the library's text unless given"),
  width: z.number().optional().describe('The width at which it is shown, in CSS pixels'),
}
