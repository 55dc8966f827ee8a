import { readFileSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { unescape } from 'node:querystring'
import { fileURLToPath } from 'node:url'
import type { BuildFailure, Loader, Plugin } from 'esbuild'
import { FluteError, type Place } from '../kernel/errors.ts'
import { isFile } from '../kernel/files.ts'
import { shortPath } from '../kernel/problem.ts'
import { readText, SourceText } from '../kernel/text-file.ts'
import type { AssetOptions } from './asset-options.ts'
import { classicScript } from './classic-script.ts'
import { compileSass } from './compile-sass.ts'
import { StyleAddresses } from './style-addresses.ts'
import { compileTailwind, usesTailwind } from './tailwind/compile-tailwind.ts'

export type AssetKind = 'style' | 'script' | 'file'

export interface CompiledAsset {
  content: Uint8Array
  extension: string
  /** Fonts and images that the content refers to, by the names that it uses for them. */
  companions: { name: string; content: Uint8Array }[]
  /** The files whose change makes this outdated. */
  inputs: string[]
  /** Of a script that is no module, and need not wait for the page. */
  immediate?: boolean
  /** Data that is kept with the build's record, and not published. */
  notes?: unknown
  /** Of an image that was converted. */
  size?: { width: number; height: number }
}

/** What a script may import for its address. A style sheet may name any file in `url()`. */
const CARRIED = 'png jpg jpeg gif webp avif svg ico woff woff2 ttf otf eot'.split(' ')

export function kindOf(file: string): AssetKind {
  if (/\.(s[ac]ss|css)$/i.test(file)) return 'style'
  return /\.(m?[jt]s|tsx)$/i.test(file) ? 'script' : 'file'
}

export async function compileAsset(file: string, options: AssetOptions): Promise<CompiledAsset> {
  const { development } = options
  const kind = kindOf(file)
  if (kind === 'file') {
    const extension = path.extname(file).toLowerCase()
    return { content: readFileSync(file), extension, companions: [], inputs: [file] }
  }
  const { build } = await import('esbuild')
  const inputs = new Set<string>()
  const extension = kind === 'style' ? '.css' : '.js'
  const classic = await classicScript(file)
  const immediate = classic?.immediate
  const rewritten = new Map(classic && [[realpathSync(file), classic.contents]])
  const { outputFiles } = await build({
    entryPoints: { entry: file },
    outdir: path.dirname(file),
    write: false,
    bundle: true,
    format: immediate ? 'iife' : 'esm',
    minify: !development,
    sourcemap: development && 'inline',
    assetNames: '[name]-[hash]',
    plugins: [sources(kind, inputs, options, rewritten)],
    logLevel: 'silent',
  }).catch((failure: BuildFailure) => Promise.reject(explain(failure, inputs)))

  const outputs = outputFiles.map(({ path: name, contents }) => ({
    name: path.basename(name),
    content: contents,
  }))
  const isEntry = ({ name }: { name: string }): boolean => name.startsWith('entry.')
  const { content } = outputs.find(({ name }) => name === `entry${extension}`)!
  return {
    content,
    extension,
    companions: outputs.filter((o) => !isEntry(o)),
    inputs: [...inputs],
    immediate,
  }
}

export function sources(
  entry: AssetKind,
  inputs: Set<string>,
  options: AssetOptions,
  rewritten = new Map<string, string>(),
): Plugin {
  const addresses = new StyleAddresses(options, inputs)
  return {
    name: 'flute-sources',
    setup(build) {
      build.onResolve({ filter: /^file:/ }, ({ path: address }) => ({
        path: fileURLToPath(address),
        suffix: /[?#].*/.exec(address)?.[0],
      }))
      build.onResolve({ filter: /^\// }, ({ kind }) =>
        kind === 'url-token' ? { external: true } : null,
      )
      build.onResolve({ filter: /./ }, ({ path: address, importer, kind }) => {
        const found =
          (kind === 'url-token' && addresses.find(address, importer)) ||
          (kind === 'import-rule' && addresses.findSheet(address, importer))
        return found ? { path: found.file, suffix: found.suffix } : null
      })
      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path: file }) => {
        inputs.add(file)
        const type = path.extname(file).slice(1).toLowerCase()
        if (/^s[ac]ss$/.test(type)) {
          return { contents: await compileSass(file, inputs, options), loader: 'css' }
        }
        if (type === 'css') {
          const contents = usesTailwind(file, addresses)
            ? await compileTailwind(file, inputs, options)
            : addresses.withImageUrls(readText(file), file)
          return { contents, loader: 'css' }
        }
        if (/^(js|tsx?)$/.test(type))
          return { contents: rewritten.get(file) ?? readText(file), loader: type as Loader }
        const isCarried = entry === 'style' || CARRIED.includes(type)
        return isCarried ? { contents: readFileSync(file), loader: 'file' } : null
      })
    },
  }
}

export function explain(failure: BuildFailure, inputs: Set<string>): Error {
  const [fault] = failure.errors ?? []
  if (!fault) return failure
  if (fault.detail instanceof FluteError) return fault.detail
  const { location } = fault
  const file = location && path.resolve(location.file)
  // A line of the CSS that Sass made is no line of the author's file.
  const at = location &&
    !/\.s[ac]ss$/.test(location.file) && { line: location.line, column: location.column + 1 }
  const place = (!at && placeOf(fault.text, inputs)) || (file ? { file, ...at } : undefined)
  const hint = whereLookedFor(fault.text, inputs)
  return new FluteError('E_ASSET_COMPILE', fault.text, { place, hint, cause: failure })
}

/** The inputs that are absent are the places where something was looked for. */
function whereLookedFor(message: string, inputs: Set<string>): string | undefined {
  const address = /^Could not resolve "(?:parent:)?([^"?#]+)/.exec(message)?.[1]
  const name = address && path.basename(unescape(address))
  const looked = [...inputs].filter((file) => path.basename(file) === name && !isFile(file))
  return looked.length > 0 ? `Looked for ${looked.map(shortPath).join(', ')}.` : undefined
}

/** Where the path that a message quotes stands in the style sheets. */
function placeOf(message: string, inputs: Set<string>): Place | undefined {
  const quoted = /"([^"]+)"/.exec(message)?.[1]
  for (const file of [...inputs].filter((each) => kindOf(each) === 'style' && isFile(each))) {
    const source = new SourceText(file, readText(file))
    if (quoted && source.text.includes(quoted)) return source.placeAt(source.text.indexOf(quoted))
  }
  return undefined
}
