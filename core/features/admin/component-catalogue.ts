import { kebabCase, sentenceCase } from 'change-case'
import { z } from 'zod'
import { Components } from '../../components/components.ts'
import { declaredProps } from '../../components/declared-props.ts'
import { islandIn } from '../../components/island-reference.ts'
import { isSchema } from '../../components/props.ts'
import { inject } from '../../kernel/container.ts'
import { readText } from '../../kernel/text-file.ts'
import type { Markup } from '../../views/markup.ts'
import { renderString, view } from '../../views/view.ts'
import { Views } from '../../views/views.ts'
import { declaredMembers } from '../live/decorators.ts'
import { isLiveClass } from '../live/live-instance.ts'

/** A prop, as the catalogue documents it. */
export interface DocumentedProp {
  name: string
  type: string
  required: boolean
  /** As JSON. */
  default?: string
  description?: string
}

/** A component as the catalogue shows it. */
export interface CatalogueEntry {
  /** What follows `x-` in its tag. */
  name: string
  /** A module's key, or `flute` for the theme's and the built-in ones. */
  owner: string
  kind: 'template' | 'class' | 'function' | 'live' | 'island'
  props(): DocumentedProp[]
  /** The owner's `views/examples/<name>.edge`, or else a call with made-up props if one can be made. */
  example(): { source: string; markup: Markup } | undefined
}

function describeProp(name: string, declared: unknown): DocumentedProp {
  const asJson = (value: unknown): string | undefined =>
    typeof value === 'bigint' ? String(value) : JSON.stringify(value)
  if (!isSchema(declared))
    return {
      name,
      type: declared == null ? 'any' : typeof declared,
      required: false,
      default: asJson(declared),
    }
  const shape = z.toJSONSchema(declared, { unrepresentable: 'any', io: 'input' })
  const absent = declared.safeParse(undefined)
  const type = shape.enum?.map(asJson).join(' | ') ?? String(shape.type ?? 'any')
  return {
    name,
    type,
    required: !absent.success,
    default: asJson(absent.data),
    description: declared.description,
  }
}

function madeUpCall(name: string, props: DocumentedProp[]): string | undefined {
  const attributes = props
    .filter(({ required }) => required)
    .map(({ name, type }) => {
      const attribute = kebabCase(name)
      if (type === 'string') return ` ${attribute}="${sentenceCase(name)}"`
      if (/^(number|integer|boolean)$/.test(type))
        return ` :${attribute}="${type === 'boolean' || 1}"`
      return /^"[\w -]*"/.test(type) ? ` ${attribute}=${type.split(' | ')[0]}` : undefined
    })
  return attributes.includes(undefined)
    ? undefined
    : `<x-${name}${attributes.join('')}>Example</x-${name}>`
}

/** Every component of the site, with what is known of how to use it. */
export function componentCatalogue(): CatalogueEntry[] {
  const [components, views] = [inject(Components), inject(Views)]
  return components.names().flatMap((name): CatalogueEntry[] => {
    const definition = components.find(name)
    if (!definition) return []
    const plainKind = islandIn(definition) ? 'island' : definition.kind
    const kind = components.rendererFor?.(definition) ? 'live' : plainKind
    const props = (): DocumentedProp[] => {
      const kept =
        definition.kind === 'class' && isLiveClass(definition.type)
          ? declaredMembers(definition.type).props
          : undefined
      const declared = Object.entries(declaredProps(definition, views)).filter(
        ([prop]) => kept?.has(prop) ?? true,
      )
      return declared.map(([prop, value]) => describeProp(prop, value))
    }
    const example: CatalogueEntry['example'] = () => {
      const written = `${definition.owner}::examples.${definition.name}`
      const file = views.finder.find(written)
      if (file) return { source: readText(file).trim(), markup: view(written) }
      // A live one may count on its page's guards, so only its author puts it on another page.
      const source = kind === 'live' ? undefined : madeUpCall(name, props())
      return source ? { source, markup: renderString(source) } : undefined
    }
    return [{ name, owner: definition.owner, kind, props, example }]
  })
}
