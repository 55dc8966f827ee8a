import { Assets } from '../../assets/assets.ts'
import { type AssetKind, kindOf } from '../../assets/compile-asset.ts'
import { inject, injectIfBound, Token } from '../../kernel/container.ts'
import { url } from '../../kernel/site-url.ts'
import { attributesToHtml } from '../attributes.ts'
import { callNaming, type Directive, type DirectiveBody } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { Html } from '../markup.ts'
import { assetTag, STACKS } from '../site-wide.ts'
import { toJson } from './output.ts'

/** Set where `@at` must push a style or a script, because the place where it stands may be redrawn. */
export const PushedAssets = new Token<boolean>('PushedAssets')

/** The address of a compiled asset, for where `@at` would print a whole tag. */
export async function assetUrl(reference: string): Promise<string> {
  const assets = inject(Assets)
  return (await assets.serve(assets.find(reference))).url
}

/** The address of a file in `public/`. */
export function asset(name: string): string {
  return url(name.split('/').map(encodeURIComponent).join('/'))
}

const REMOTE = /^(https?:)?\/\//i
const IMAGE = /\.(png|jpe?g|gif|webp|avif|svg|ico)$/i
/** Services of fonts have addresses such as `/css2?family=…`. */
const STYLE = /[./]css\d?$/i

/** The tag for another site's file. Where its address does not tell, `alt` makes it an image and `rel` a style. */
function remoteTag(frame: Frame, address: string, attributes: object = {}): [AssetKind, string] {
  const file = address.replace(/[?#].*/, '')
  if (IMAGE.test(file) || 'alt' in attributes)
    return ['file', `<img ${attributesToHtml({ src: address, alt: '', ...attributes })}>`]
  const once = (tag: string): string => frame.rendering.views.markers.once(address, tag)
  if (STYLE.test(file) || 'rel' in attributes)
    return [
      'style',
      once(`<link ${attributesToHtml({ rel: 'stylesheet', href: address, ...attributes })}>`),
    ]
  const type = file.endsWith('.mjs') ? 'module' : undefined
  return [
    'script',
    once(`<script ${attributesToHtml({ type, src: address, ...attributes })}></script>`),
  ]
}

async function ownTag(
  frame: Frame,
  reference: string,
  attributes?: object,
): Promise<[AssetKind, string]> {
  const file = inject(Assets).find(reference)
  return [kindOf(file), await assetTag(frame, file, attributes)]
}

async function pushInline(
  frame: Frame,
  body: DirectiveBody,
  element: string,
  stack: string,
): Promise<void> {
  const content = (await body(frame)).trim()
  const html = content.startsWith(`<${element}`)
    ? `${content}\n`
    : `<${element}>\n${content}\n</${element}>\n`
  if (content) frame.push(stack, html, { key: html })
}

export const ASSET_DIRECTIVES: Directive[] = [
  {
    name: 'at',
    arguments: [1, 2],
    compile(tag, code) {
      if (!REMOTE.test(code.literal(tag.args[0]) ?? '')) code.mention('asset', tag.args[0])
      code.print(code.run(tag))
    },
    async run(this: Frame, reference: string, attributes?: object) {
      const [kind, tag] = await (REMOTE.test(reference) ? remoteTag : ownTag)(
        this,
        reference,
        attributes,
      )
      const stack = injectIfBound(PushedAssets) && STACKS[kind]
      return stack ? this.push(stack, tag) : new Html(tag)
    },
  },
  {
    name: 'asset',
    arguments: [1, 1],
    compile: callNaming('public-file'),
    run: asset,
  },
  {
    name: 'css',
    arguments: [0, 0],
    block: true,
    code: true,
    run(this: Frame, body: DirectiveBody) {
      return pushInline(this, body, 'style', 'styles')
    },
  },
  {
    name: 'js',
    arguments: [0, 1],
    block: (count) => count === 0,
    code: true,
    compile(tag, code) {
      code.print(
        code.run(tag, tag.end ? [code.body(tag.children)] : ['null', ...code.arguments(tag)]),
      )
    },
    // With a value, it is Blade's @js: the value as JavaScript, escaped to stand in an attribute.
    async run(this: Frame, body: DirectiveBody | null, value: unknown) {
      if (body) return pushInline(this, body, 'script', 'scripts')
      const literal = JSON.stringify((await toJson(value)).html)
        .slice(1, -1)
        .replaceAll('\\"', '\\u0022')
      return new Html(`JSON.parse('${literal}')`)
    },
  },
]
