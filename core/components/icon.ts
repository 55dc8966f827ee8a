import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { z } from 'zod'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { Attributes } from '../views/attributes.ts'
import { Html, type Markup } from '../views/markup.ts'

interface IconSet {
  icons: Record<string, { body: string }>
  aliases: Record<string, { parent: string }>
}

let lucide: IconSet | undefined

export function iconBody(name: string): string {
  const file = (): string =>
    createRequire(import.meta.url).resolve('@iconify-json/lucide/icons.json')
  const { icons, aliases } = (lucide ??= JSON.parse(readFileSync(file(), 'utf8')) as IconSet)
  const body = icons[aliases[name]?.parent ?? name]?.body
  if (body) return body
  throw new FluteError('E_ICON_MISSING', `There is no icon "${name}".`, {
    token: name,
    hint: didYouMean(String(name), Object.keys(icons)) ?? 'The names are those of the Lucide set.',
  })
}

interface IconProps {
  name: string
  size?: string | number

  label?: string
}

/** `<x-icon name="heart" />`: an icon of the Lucide set, in the colour and size of the text. */
export function Icon({ name, size = '1em', label, ...rest }: IconProps): Markup {
  const attributes = new Attributes(rest).merge({
    class: 'icon',
    viewBox: '0 0 24 24',
    width: size,
    height: size,
    ...(label ? { role: 'img', 'aria-label': label } : { 'aria-hidden': true }),
  })
  return new Html(`<svg ${attributes}>${iconBody(name)}</svg>`)
}

Icon.props = {
  name: z.string().describe('The name of an icon of the Lucide set'),
  size: z.union([z.string(), z.number()]).default('1em'),
  label: z
    .string()
    .optional()
    .describe('What a screen reader says. Without it, the icon is decoration'),
}
