import path from 'node:path'
import { kebabCase } from 'change-case'
import type { z } from 'zod'
import { FluteError } from '../../kernel/errors.ts'
import { themeLoaderOfPhp } from '../../kernel/names/folders.ts'
import { readText } from '../../kernel/text-file.ts'

const SETTER = /^(?!\s*(?:\/\/|\*)).*?\bthis\.set(Key|Name|Author|Description|Version)\(/
const LITERAL = /^\s*(['"`])((?:\\.|(?!\1).)*)\1\s*,?\s*\)/

/** What the text of a loader gives to `setName()` and the like. Listing themes must run none of their code. */
function literalsIn(text: string): Record<string, string> {
  const statements = text.split(/(?=\bthis\.set[A-Z])(?<!(?:\/\/|^\s*\*).*)/m)
  const said = statements.flatMap((statement) => {
    const [call, field] = SETTER.exec(statement) ?? []
    const value = call && LITERAL.exec(statement.slice(call.length))?.[2]
    return value ? [[field!.toLowerCase(), value.replace(/\\(.)/g, '$1')]] : []
  })
  return Object.fromEntries(said)
}

const wholeVersion = (version: string): string =>
  version.replace(/^\d+$/, '$&.0').replace(/^\d+\.\d+$/, '$&.0')

export type LoaderField = 'key' | 'name' | 'author' | 'description' | 'version'

/** Whether a manifest has what a loader gives to one of its setters. */
export function manifestSays(
  manifest: {
    key: string
    name: string
    version: string
    description?: string
    authors?: unknown[]
  },
  field: LoaderField,
  value: string,
): boolean {
  if (field === 'author') return Boolean(manifest.authors?.includes(value))
  if (field === 'key') return manifest.key === kebabCase(value)
  return manifest[field] === (field === 'version' ? wholeVersion(value) : value)
}

/** The manifest of a theme that has a `ThemeLoader.ts` in place of a `theme.json`. */
export function manifestFromLoader<Manifest>(
  folder: string,
  schema: z.ZodType<Manifest>,
): Manifest | undefined {
  const file = themeLoaderOfPhp(folder)
  if (!file) return undefined
  const said = literalsIn(readText(file))
  const { key = path.basename(folder), name = key, version = '1', author, description } = said
  const { data, error } = schema.safeParse({
    key: kebabCase(key),
    name,
    description,
    version: wholeVersion(version),
    authors: author ? [author] : [],
  })
  if (!error) return data
  const [issue] = error.issues
  throw new FluteError('E_MANIFEST', `"${issue!.path.join('.')}": ${issue!.message}.`, {
    place: { file },
  })
}
