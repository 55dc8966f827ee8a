import { isBuiltin } from 'node:module'
import path from 'node:path'
import type { Metafile, Plugin } from 'esbuild'
import { FluteError, type Place } from '../../kernel/errors.ts'
import { shortPath } from '../../kernel/problem.ts'
import { readText, SourceText } from '../../kernel/text-file.ts'

const SERVER_PACKAGE = /^(node:|flute-cms(\/|$)|@mikro-orm\/)/

const isServerCode = (specifier: string): boolean =>
  SERVER_PACKAGE.test(specifier) || isBuiltin(specifier)

interface Import {
  file: string
  specifier: string
}

/** Keeps a bundle from following imports of server code, so that `assertNoServerCode` can tell the way to them. */
export const stopAtServerCode: Plugin = {
  name: 'flute-server-code',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path: name, pluginData, ...from }) => {
      if (pluginData || !isServerCode(name)) return null
      if (SERVER_PACKAGE.test(name)) return { external: true }
      // A name such as `events` may also be a package for browsers.
      const { kind, importer, resolveDir } = from
      const found = await build.resolve(name, { kind, importer, resolveDir, pluginData: true })
      return found.errors.length > 0 ? { external: true } : null
    })
  },
}

export function assertNoServerCode(island: string, { inputs }: Metafile): void {
  const entry = Object.keys(inputs).find((input) => input.endsWith('<stdin>'))
  const ways = new Map<string, Import[]>(entry ? [[entry, []]] : [])
  for (const [input, way] of ways) {
    for (const { path: target, original = target, external } of inputs[input]?.imports ?? []) {
      const further =
        input === entry ? [] : [...way, { file: path.resolve(input), specifier: original }]
      if (external && isServerCode(target)) throw refusal(island, further)
      if (!external && !ways.has(target)) ways.set(target, further)
    }
  }
}

function refusal(island: string, way: Import[]): FluteError {
  const through = way.slice(1).map(({ file }) => shortPath(file))
  const route = through.length > 0 ? `, through ${through.join(' and then ')}` : ''
  return new FluteError(
    'E_ISLAND_IMPORT',
    `The island ${path.basename(island)} imports "${way.at(-1)!.specifier}"${route}. That is server code, and an island is sent to the browser.`,
    {
      place: placeOf(way[0]!),
      hint: 'Work the value out in a controller or a component, and pass it as a prop. For a type, write "import type".',
    },
  )
}

function placeOf({ file, specifier }: Import): Place {
  const source = new SourceText(file, readText(file))
  const imports = source.text.matchAll(
    /(?<!\btype\b[^'";=]*)\b(?:from|import|require)\W*?(['"](.+?)['"])/dg,
  )
  const found = [...imports].find((match) => match[2] === specifier)
  return source.placeAt(found?.indices![1]![0] ?? source.text.indexOf(specifier))
}
