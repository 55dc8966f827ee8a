// Builds all that the package ships in dist/: the bundle, and the type declarations.
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import './build.js'

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc')
rmSync(new URL('../dist/types', import.meta.url), { recursive: true, force: true })
execFileSync(process.execPath, [compiler, '--project', 'tsconfig.json'], {
  cwd: import.meta.dirname,
  stdio: ['ignore', 2, 2],
})
