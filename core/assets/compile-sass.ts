import path from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Importer, ImporterResult } from 'sass-embedded'
import { FluteError } from '../kernel/errors.ts'
import { isFile } from '../kernel/files.ts'
import { isInside } from '../kernel/paths.ts'
import { readText } from '../kernel/text-file.ts'
import type { AssetOptions } from './asset-options.ts'
import { packageFolders, StyleAddresses } from './style-addresses.ts'

/**
 * The compiler is a process of its own, so the server goes on answering and keeps none of its memory.
 * @param inputs Gets every file that was read, and every one that would have won had it existed.
 */
export async function compileSass(
  file: string,
  inputs: Set<string>,
  options: AssetOptions,
): Promise<string> {
  const { development } = options
  const sass = await import('sass-embedded')
  const importer = importerFor(file, options, inputs)
  try {
    const { contents, syntax } = load(file, options, inputs)
    const { css, sourceMap } = await sass.compileStringAsync(contents, {
      url: pathToFileURL(file),
      syntax,
      importer,
      importers: [importer],
      sourceMap: development,
      sourceMapIncludeSources: true,
      logger: sass.Logger.silent,
    })
    if (!sourceMap) return css
    const encoded = Buffer.from(JSON.stringify(sourceMap)).toString('base64')
    return `${css}\n/*# sourceMappingURL=data:application/json;base64,${encoded} */`
  } catch (error) {
    if (!(error instanceof sass.Exception)) throw error
    const { url, start } = error.span
    const place = {
      file: url ? fileURLToPath(url) : file,
      line: start.line + 1,
      column: start.column + 1,
    }
    const frames = error.sassStack
      .trim()
      .split('\n')
      .map((frame) => frame.replace(/\s+/g, ' '))
    const hint =
      [
        /find stylesheet/.test(error.sassMessage) &&
          (/['"]tailwindcss['"]/.test(error.span.text)
            ? "Tailwind does not run in Sass. Write @import 'tailwindcss' in a .css file."
            : 'In an npm package, name the file: bootstrap/scss/bootstrap.'),
        frames.length > 1 && `It was reached through: ${frames.slice(1).join('; ')}.`,
      ]
        .filter(Boolean)
        .join(' ') || undefined
    // Sass's own error holds its whole compiler, and says nothing more.
    throw new FluteError('E_ASSET_COMPILE', error.sassMessage, { place, hint })
  }
}

/** A path inside a theme's assets, as it would be in each theme of the chain, the active one first. */
function alongChain(file: string, themes: string[]): string[] {
  const home = themes.find((folder) => isInside(folder, file))
  return home ? themes.map((folder) => path.join(folder, path.relative(home, file))) : [file]
}

function spellingsOf(stem: string): string[] {
  const [folder, name] = [path.dirname(stem), path.basename(stem)]
  const names = /\.(s[ac]ss|css)$/i.test(name)
    ? [`_${name}`, name]
    : ['.scss', '.sass', '.css', '/_index.scss', '/index.scss'].flatMap((end) => [
        `_${name}${end}`,
        name + end,
      ])
  return names.map((each) => path.join(folder, each))
}

/** Finds `@use 'a'` through the theme chain and `node_modules`; `parent:a` is the file that this replaces. */
function importerFor(entry: string, options: AssetOptions, inputs: Set<string>): Importer {
  const { themes } = options
  return {
    nonCanonicalScheme: ['parent', 'pkg'],
    canonicalize(address, { containingUrl }) {
      const from = containingUrl ? fileURLToPath(containingUrl) : entry
      const below = themes.slice(themes.findIndex((folder) => isInside(folder, from)) + 1)
      const stems = address.startsWith('file:')
        ? alongChain(fileURLToPath(address), themes)
        : address.startsWith('parent:')
          ? below.map((folder) => path.join(folder, address.slice('parent:'.length)))
          : [...themes, ...packageFolders(from), ...packageFolders(entry)].map((folder) =>
              path.join(folder, decodeURI(address).replace(/^(~|pkg:)/, '')),
            )
      for (const candidate of stems.flatMap(spellingsOf)) {
        if (themes.some((folder) => isInside(folder, candidate))) inputs.add(candidate)
        if (isFile(candidate)) return pathToFileURL(candidate)
      }
      return null
    },
    load: (url) => load(fileURLToPath(url), options, inputs),
  }
}

/** Sass forgets which partial a `url()` stood in, so each is made absolute as its file is read. */
function load(file: string, options: AssetOptions, inputs: Set<string>): ImporterResult {
  inputs.add(file)
  const contents = new StyleAddresses(options, inputs).withAbsoluteUrls(readText(file), file)
  const syntax = /\.sass$/i.test(file) ? 'indented' : /\.css$/i.test(file) ? 'css' : 'scss'
  return { contents, syntax, sourceMapUrl: pathToFileURL(file) }
}
