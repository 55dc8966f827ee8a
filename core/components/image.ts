import { Assets } from '../assets/assets.ts'
import { isConvertible } from '../assets/convert-image.ts'
import { inject } from '../kernel/container.ts'
import { attributesToHtml } from '../views/attributes.ts'
import { Html, type Markup } from '../views/markup.ts'
import { WIDEST_IMAGE } from '../views/site-wide.ts'

const WIDTHS = [480, 960, 1440, 1920]

interface ImageProps {
  /** An asset, as for `@at`. An address that starts with `/` or a scheme is used as it is. */
  src: string
  /** The width at which it is shown, in CSS pixels; its own unless given. */
  width?: string | number
}

/** `<x-image src="shop::reed.jpg" alt="A reed" />`: WebP in several widths, sized, and loaded lazily. */
export async function Image({ src, width, ...rest }: ImageProps): Promise<Markup> {
  const assets = inject(Assets)
  const tag = (own: object): Markup =>
    new Html(
      `<img ${attributesToHtml({ ...own, alt: '', loading: 'lazy', decoding: 'async', ...rest })}>`,
    )
  if (/^(\/|https?:|data:)/.test(src)) return tag({ src, width })
  const file = assets.find(src)
  if (!isConvertible(file)) return tag({ src: (await assets.serve(file)).url, width })

  const full = await assets.serve(file, WIDEST_IMAGE)
  const natural = full.size!
  const smaller = await Promise.all(
    WIDTHS.filter((each) => each < natural.width).map((each) => assets.serve(file, each)),
  )
  const shown = Number(width) || natural.width
  return tag({
    src: full.url,
    srcset: [...smaller, full].map(({ url, size }) => `${url} ${size!.width}w`).join(', '),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
    width: shown,
    height: Math.round((shown * natural.height) / natural.width),
  })
}
