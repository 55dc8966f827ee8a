import path from 'node:path'
import { Assets } from '../assets/assets.ts'
import { kindOf } from '../assets/compile-asset.ts'
import { isConvertible } from '../assets/convert-image.ts'
import { inject } from '../kernel/container.ts'
import { Incidents } from '../kernel/incidents.ts'
import { attributesToHtml } from './attributes.ts'
import type { Frame } from './frame.ts'

/** No screen shows an image wider than this. */
export const WIDEST_IMAGE = 3840

export const STACKS = { style: 'styles', script: 'scripts', file: undefined }

/** The tag for an asset's source. That of a style or a script counts once a page. */
export async function assetTag(
  frame: Frame,
  file: string,
  attributes: object = {},
): Promise<string> {
  const { url, size, immediate } = await inject(Assets).serve(
    file,
    isConvertible(file) ? WIDEST_IMAGE : undefined,
  )
  const kind = kindOf(file)
  if (kind === 'file') {
    const sized = 'width' in attributes || 'height' in attributes ? {} : size
    return `<img ${attributesToHtml({ src: url, alt: '', ...sized, ...attributes })}>`
  }
  const tag =
    kind === 'style'
      ? `<link ${attributesToHtml({ rel: 'stylesheet', href: url, ...attributes })}>`
      : `<script ${attributesToHtml({ type: immediate ? undefined : 'module', src: url, ...attributes })}></script>`
  return frame.rendering.views.markers.once(path.basename(url), tag)
}

export function pushMeta(frame: Frame, name: string, content: unknown): void {
  const attribute = /^(og|article):/.test(name) ? 'property' : 'name'
  frame.push('head', `<meta ${attributesToHtml({ [attribute]: name, content })}>\n`, {
    key: `meta ${name}`,
  })
}

/** What providers and themes have put on every page, for one stack. Undefined if it can have no tags. */
export function siteWideTags(frame: Frame, stack: string): Promise<string> | undefined {
  if (stack === 'head')
    for (const [name, content] of inject(Assets).siteWideMeta) pushMeta(frame, name, content)
  return stack === 'styles' || stack === 'scripts' ? siteWideAssets(frame, stack) : undefined
}

/** An asset that fails is left out. */
async function siteWideAssets(frame: Frame, stack: string): Promise<string> {
  const { views } = frame.rendering
  const { siteWide, customProperties } = inject(Assets)
  let html =
    stack === 'styles' && customProperties
      ? views.markers.once('theme', `<style>${customProperties}</style>\n`)
      : ''
  for (const { locate, owner } of siteWide) {
    try {
      const file = locate()
      if (STACKS[kindOf(file)] === stack) html += `${await assetTag(frame, file)}\n`
    } catch (error) {
      if (views.options.development) throw error
      inject(Incidents).report(`An asset of "${owner}"`, error, { owner })
    }
  }
  return html
}
