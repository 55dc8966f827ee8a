// Runs before `npm start` and `npm test`, so it imports nothing that may not be installed yet.
import './check-node.js'
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'

const root = path.resolve(import.meta.dirname, '..')

/** @param {string} file */
const readJson = (file) => JSON.parse(readFileSync(path.join(root, file), 'utf8'))

/** @type {Record<string, { version: string, optional?: boolean, dev?: boolean }>} */
const locked = readJson('package-lock.json').packages
const needsDevTools = process.env.npm_lifecycle_event === 'pretest'

const missing = Object.entries(locked).some(([folder, { version, optional, dev }]) => {
  if (!folder || optional || (dev && !needsDevTools)) return false
  const manifest = `${folder}/package.json`
  return !existsSync(path.join(root, manifest)) || readJson(manifest).version !== version
})

if (missing) {
  console.log('Installing dependencies…')
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']
  const shell = process.platform === 'win32'
  process.exitCode =
    spawnSync('npm', ['ci', ...flags], { cwd: root, stdio: 'inherit', shell }).status ?? 1
}
