// Bundles core/ and cli/ into dist/, which starts far sooner than some 300 TypeScript files would.
import { hash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import path from 'node:path'
import { writeWhole } from '../core/kernel/write-whole.js'

const root = path.resolve(import.meta.dirname, '..')
const dist = path.join(root, 'dist')
const stampFile = path.join(dist, '.stamp')

const entryPoints = {
  index: 'core/index.ts',
  testing: 'core/testing.ts',
  'jsx-runtime': 'core/jsx-runtime.ts',
  cli: 'cli/main.ts',
}

const REQUIRED =
  /^(@mikro-orm\/.+|@koa\/router|@koa\/send|commander|i18next|jsonc-parser|koa|koa-compose|lru-cache|node:http|semver\/.+|zod)$/

/**
 * Node requires these sooner than it imports them: to import CommonJS it first scans every file that
 * is re-exported, and it reads each file of an ES module in several asynchronous steps. An import of
 * `node:http` runs its getters, which load a whole HTTP client.
 * @type {import('esbuild').Plugin}
 */
const requireCommonJs = {
  name: 'require-commonjs',
  setup(build) {
    build.onResolve({ filter: REQUIRED }, ({ path, namespace }) =>
      namespace === 'required' ? { path, external: true } : { path, namespace: 'required' },
    )
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}')`,
    }))
  },
}

function stampOfSources() {
  const files = ['core', 'cli'].flatMap((folder) =>
    readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true })
      .filter(({ name }) => /\.[jt]s$/.test(name))
      .map(({ parentPath, name }) => `${parentPath}/${name}`),
  )
  return hash(
    'sha256',
    [import.meta.filename, ...files].map((file) => file + statSync(file).mtimeMs).join(),
  )
}

export const stamp = stampOfSources()
if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  const { build } = await import('esbuild')
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    splitting: true,
    packages: 'external',
    external: ['../bin/register.js'],
    platform: 'node',
    format: 'esm',
    target: 'node20',
    banner: {
      js: `import { createRequire as _createRequire } from 'node:module'; const require = _createRequire(import.meta.url);`,
    },
    plugins: [requireCommonJs],
    write: false,
  })
  // Several commands may build at once.
  for (const file of outputFiles) writeWhole(file.path, file.contents)
  for (const name of readdirSync(dist))
    if (name.endsWith('.js') && !outputFiles.some((file) => path.basename(file.path) === name))
      rmSync(path.join(dist, name), { force: true })
  writeWhole(stampFile, stamp)
}
