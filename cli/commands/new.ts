import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync } from 'node:fs'
import path from 'node:path'
import { kebabCase } from 'change-case'
import { FluteError } from '../../core/kernel/errors.ts'
import { isFolder } from '../../core/kernel/files.ts'
import { MANIFEST } from '../../core/kernel/paths.ts'
import type { Command } from '../command.ts'
import { generate } from '../generator.ts'
import { shellWord } from '../output.ts'
import { packageOrigin } from '../package-origin.ts'

export default {
  name: 'new',
  description: 'Make a site that depends on this copy of Flute',
  arguments: { '<folder>': 'A new or empty folder, such as my-site' },
  options: { '--no-install': 'Do not run "npm install"' },
  async run({ folder, install }) {
    const root = path.resolve(folder)
    if (existsSync(root) && (!isFolder(root) || readdirSync(root).some((name) => name !== '.git')))
      throw new FluteError('E_EXISTS', `${folder} exists already, and is no empty folder.`, {
        hint: 'Choose another name.',
      })
    await generate('site', root, {
      dot: '.',
      name:
        kebabCase(path.basename(root))
          .replace(/[^a-z0-9-]/g, '')
          .replace(/^-+|-+$/g, '') || 'site',
      origin: JSON.stringify(packageOrigin()),
      node: MANIFEST.engines.node,
      typescript: MANIFEST.devDependencies.typescript!,
      vitest: MANIFEST.devDependencies.vitest!,
      types: MANIFEST.devDependencies['@types/node']!,
    })
    for (const name of ['modules', 'themes']) mkdirSync(path.join(root, name))

    if (install) console.log('\nInstalling packages…')
    const options = { cwd: root, stdio: 'inherit', shell: process.platform === 'win32' } as const
    if (
      install &&
      spawnSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error'], options)
        .status !== 0
    )
      throw new FluteError(
        'E_INSTALL',
        'The site is made, but its packages could not be installed.',
        { hint: `Run "npm install" in ${folder}.` },
      )
    console.log(
      [
        '\nNext:\n',
        `cd ${shellWord(folder)}`,
        ...(install ? [] : ['npm install']),
        'npm start',
      ].join('\n  '),
    )
  },
} satisfies Command<{ folder: string; install: boolean }>
