import path from 'node:path'
import type { BuildFailure, BuildOptions, Metafile, OutputFile, Plugin } from 'esbuild'
import type { AssetOptions } from '../../assets/asset-options.ts'
import { type CompiledAsset, explain, sources } from '../../assets/compile-asset.ts'
import { digest } from '../../kernel/digest.ts'
import { packageFile } from '../../kernel/paths.ts'
import { assertNoServerCode, stopAtServerCode } from './server-imports.ts'
import { preactInBrowser, preactOnServer, type SharedScripts } from './shared-preact.ts'

/** What an island's build has besides its script. It is kept with the record, so both sides are of one version. */
export interface IslandNotes {
  /** CommonJS for the server, with its source map. */
  server: string
  style?: string
}

export interface IslandSettings extends SharedScripts {
  /** The address of the compiled assets, for the images and fonts that it imports. */
  publicPath: string
}

export const COMPAT_SOURCE = packageFile('core/features/islands/browser/compat.ts')

/** Their class names would have to agree between two bundles, and differ among all islands. */
const refuseCssModules: Plugin = {
  name: 'flute-css-modules',
  setup(build) {
    build.onResolve({ filter: /\.module\.(css|s[ac]ss)$/ }, () => ({
      errors: [{ text: 'An island cannot import a CSS module. Import a plain style sheet.' }],
    }))
  },
}

async function bundle(
  file: string,
  inputs: Set<string>,
  assets: AssetOptions,
  own: BuildOptions,
): Promise<{ outputFiles: OutputFile[]; metafile: Metafile }> {
  const { build } = await import('esbuild')
  return build({
    absWorkingDir: process.cwd(),
    outfile: path.join(path.dirname(file), 'entry.js'),
    bundle: true,
    jsx: 'automatic',
    jsxImportSource: 'preact',
    // The site's own would choose Flute's JSX.
    tsconfigRaw: {},
    define: { 'process.env.NODE_ENV': assets.development ? '"development"' : '"production"' },
    assetNames: '[name]-[hash]',
    logLevel: 'silent',
    ...own,
    plugins: [...own.plugins!, sources('script', inputs, assets)],
    write: false,
    metafile: true,
  }).catch((failure: BuildFailure) => Promise.reject(explain(failure, inputs)))
}

function forBrowser({ development }: AssetOptions): BuildOptions {
  return { format: 'esm', minify: !development, sourcemap: development && 'inline' }
}

const named = (files: OutputFile[], name: string): OutputFile | undefined =>
  files.find((file) => path.basename(file.path) === name)

/** Preact's layer for code that is written for React, on the runtime's copy of Preact. */
export async function compileCompat(runtime: string, assets: AssetOptions): Promise<CompiledAsset> {
  const inputs = new Set<string>()
  const { outputFiles } = await bundle(COMPAT_SOURCE, inputs, assets, {
    ...forBrowser(assets),
    entryPoints: [COMPAT_SOURCE],
    plugins: [preactInBrowser({ runtime })],
  })
  const content = named(outputFiles, 'entry.js')!.contents
  return { content, extension: '.js', companions: [], inputs: [...inputs] }
}

export async function compileIsland(
  file: string,
  { publicPath, ...shared }: IslandSettings,
  assets: AssetOptions,
): Promise<CompiledAsset> {
  const inputs = new Set<string>()
  const contents = `import * as exported from ${JSON.stringify(`./${path.basename(file)}`)}
import { defineIslands } from 'preact'
defineIslands(import.meta.url, exported)`
  const { outputFiles, metafile } = await bundle(file, inputs, assets, {
    ...forBrowser(assets),
    stdin: { contents, resolveDir: path.dirname(file) },
    publicPath,
    plugins: [preactInBrowser(shared), stopAtServerCode, refuseCssModules],
  })
  assertNoServerCode(file, metafile)
  const server = await bundle(file, inputs, assets, {
    entryPoints: [file],
    platform: 'node',
    format: 'cjs',
    target: 'node20.19',
    mainFields: ['module', 'main'],
    sourcemap: 'inline',
    sourcesContent: false,
    publicPath,
    plugins: [preactOnServer],
  })

  const css = named(outputFiles, 'entry.css')?.contents
  const style = css && { name: `island-${digest(css)}.css`, content: css }
  const carried = outputFiles
    .map(({ path: name, contents: content }) => ({ name: path.basename(name), content }))
    .filter(({ name }) => !name.startsWith('entry.'))
  const notes: IslandNotes = {
    server: named(server.outputFiles, 'entry.js')!.text,
    style: style?.name,
  }
  return {
    content: named(outputFiles, 'entry.js')!.contents,
    extension: '.js',
    companions: style ? [...carried, style] : carried,
    inputs: [...inputs],
    notes,
  }
}
