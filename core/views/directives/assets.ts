import { Assets } from '../../assets/assets.ts'
import { kindOf } from '../../assets/compile-asset.ts'
import { inject, injectIfBound, Token } from '../../kernel/container.ts'
import { url } from '../../kernel/site-url.ts'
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
    compile: callNaming('asset'),
    async run(this: Frame, reference: string, attributes?: object) {
      const file = inject(Assets).find(reference)
      const tag = await assetTag(this, file, attributes)
      const stack = injectIfBound(PushedAssets) && STACKS[kindOf(file)]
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
