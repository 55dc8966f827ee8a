// Builds all that the package ships in dist/: the bundle, and the type declarations.
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { stamp } from './build.js'

// For a git URL, npm asks twice.
const stampFile = new URL('../dist/.types-stamp', import.meta.url)
if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  rmSync(new URL('../dist/types', import.meta.url), { recursive: true, force: true })
  execFileSync(process.execPath, [compiler, '--project', 'tsconfig.json'], {
    cwd: import.meta.dirname,
    stdio: ['ignore', 2, 2],
  })
  writeFileSync(stampFile, stamp)
}
