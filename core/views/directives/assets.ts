import path from 'node:path'
import { Assets } from '../../assets/assets.ts'
import { type AssetKind, kindOf } from '../../assets/compile-asset.ts'
import { inject } from '../../kernel/container.ts'
import { url } from '../../kernel/site-url.ts'
import { attributesToHtml } from '../attributes.ts'
import { type Body, callNaming, type Directive } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { Html } from '../markup.ts'
import { toJson } from './output.ts'

const STACKS: Partial<Record<AssetKind, string>> = { style: 'styles', script: 'scripts' }

async function tagFor(frame: Frame, file: string, attributes: object = {}): Promise<string> {
  const address = await inject(Assets).urlOf(file)
  const kind = kindOf(file)
  if (kind === 'file') return `<img ${attributesToHtml({ src: address, alt: '', ...attributes })}>`
  const tag =
    kind === 'style'
      ? `<link ${attributesToHtml({ rel: 'stylesheet', href: address, ...attributes })}>`
      : `<script ${attributesToHtml({ type: 'module', src: address, ...attributes })}></script>`
  return frame.rendering.views.markers.once(path.basename(address), tag)
}

/** The tags of what providers have put on every page. One that does not compile is left out. */
export async function siteWideTags(frame: Frame, stack: string): Promise<string> {
  const { log, options } = frame.rendering.views
  let html = ''
  for (const { file, owner } of inject(Assets).siteWide) {
    if (STACKS[kindOf(file)] !== stack) continue
    try {
      html += `${await tagFor(frame, file)}\n`
    } catch (error) {
      if (options.development) throw error
      log.error(`An asset of "${owner}" does not compile, and is left out.`, { error })
    }
  }
  return html
}

/** The address of a compiled asset, for where `@at` would print a whole tag. */
export function assetUrl(reference: string): Promise<string> {
  const assets = inject(Assets)
  return assets.urlOf(assets.find(reference))
}

/** The address of a file in `public/`. */
export function asset(name: string): string {
  return url(name.split('/').map(encodeURIComponent).join('/'))
}

async function pushInline(frame: Frame, body: Body, element: string, stack: string): Promise<void> {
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
      return new Html(await tagFor(this, inject(Assets).find(reference), attributes))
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
    run(this: Frame, body: Body) {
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
    async run(this: Frame, body: Body | null, value: unknown) {
      if (body) return pushInline(this, body, 'script', 'scripts')
      const literal = JSON.stringify((await toJson(value)).html)
        .slice(1, -1)
        .replaceAll('\\"', '\\u0022')
      return new Html(`JSON.parse('${literal}')`)
    },
  },
]
