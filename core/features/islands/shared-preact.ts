import type { Plugin } from 'esbuild'
import { PACKAGE_ROOT } from '../../kernel/paths.ts'

const PREACT = /^(preact|react|react-dom)(\/|$)/
const IN_RUNTIME = /^preact(\/hooks|\/jsx-runtime|\/jsx-dev-runtime)?$/

/** The names of the two compiled files from which every island takes Preact. */
export interface SharedScripts {
  runtime: string
  compat?: string
}

/** Preact's name for an import of React. */
function inPreact(specifier: string): string {
  return specifier.replace(/^react(-dom)?/, 'preact/compat')
}

/** Leaves Preact out of a bundle for the server, which is handed Flute's copy. */
export const preactOnServer: Plugin = {
  name: 'flute-preact',
  setup(build) {
    build.onResolve({ filter: PREACT }, ({ path }) => ({ path: inPreact(path), external: true }))
  },
}

/** Points a bundle at the shared files. An import map would be an inline script, which a strict policy forbids. */
export function preactInBrowser({ runtime, compat }: SharedScripts): Plugin {
  const sharedFileOf = (name: string): string | undefined =>
    IN_RUNTIME.test(name) ? runtime : name === 'preact/compat' ? compat : undefined
  return {
    name: 'flute-preact',
    setup(build) {
      build.onResolve({ filter: PREACT }, ({ path, kind, pluginData }) => {
        if (pluginData === PACKAGE_ROOT) return null
        const name = inPreact(path)
        const shared = sharedFileOf(name)
        if (!shared)
          return build.resolve(name, { kind, resolveDir: PACKAGE_ROOT, pluginData: PACKAGE_ROOT })
        // A browser has no `require`, so CommonJS goes through a module that imports.
        return kind === 'require-call'
          ? { path: name, namespace: 'required' }
          : { path: `./${shared}`, external: true }
      })
      build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
        contents: `export * from '${path}'`,
      }))
    },
  }
}
