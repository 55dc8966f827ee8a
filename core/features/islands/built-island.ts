import Module, { createRequire } from 'node:module'
import { Assets, type ServedAsset } from '../../assets/assets.ts'
import type { Exports } from '../../kernel/code-loader.ts'
import { inject } from '../../kernel/container.ts'
import { packageFile } from '../../kernel/paths.ts'
import { url } from '../../kernel/site-url.ts'
import { COMPAT_SOURCE, compileCompat, compileIsland, type IslandNotes } from './compile-island.ts'

const RUNTIME_SOURCE = packageFile('core/features/islands/browser/islands.ts')

export interface BuiltIsland extends IslandNotes {
  script: ServedAsset
  runtime: ServedAsset
}

/** Compiles an island's file for both sides, unless that is done already. */
export async function buildIsland(file: string): Promise<BuiltIsland> {
  const assets = inject(Assets)
  const runtime = await assets.serve(RUNTIME_SOURCE)
  const compat = await assets.serveMade(COMPAT_SOURCE, {
    settings: runtime.name,
    compile: (options) => compileCompat(runtime.name, options),
  })
  const settings = { runtime: runtime.name, compat: compat.name, publicPath: url('assets') }
  const script = await assets.serveMade(file, {
    settings,
    compile: (options) => compileIsland(file, settings, options),
  })
  return { script, runtime, ...(script.notes as IslandNotes) }
}

/** The newest version of each file that has run. Node keeps a source map for as long as its module. */
const running = new Map<string, { code: string; module: Module }>()

/** Runs an island's bundle for the server, on Flute's own copy of Preact. */
export function exportsOf(file: string, { server: code }: BuiltIsland): Exports {
  const known = running.get(file)
  if (known?.code === code) return known.module.exports
  const filename = `${file}.cjs`
  const module = Object.assign(new Module(filename), {
    filename,
    require: createRequire(import.meta.url),
  })
  // @ts-expect-error The types leave it out.
  module._compile(code, filename, 'commonjs')
  running.set(file, { code, module })
  return module.exports
}
