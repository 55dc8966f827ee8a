import { readFileSync } from 'node:fs'
import { inject, z } from 'flute-cms'
import { expect, test } from 'vitest'
import { COMMANDS } from '../cli/commands.ts'
import { Components } from '../core/components/components.ts'
import { Routes } from '../core/http/routing/routes.ts'
import { RULES } from '../core/http/validation/rules.ts'
import { moduleManifest } from '../core/modules/manifest.ts'
import { themeManifest } from '../core/features/themes/theme-catalog.ts'
import { Views } from '../core/views/views.ts'
import { PROJECT } from './support/cli.ts'
import { BUNDLED } from './support/panel.ts'
import { siteFor } from './support/sites.ts'

// `npx vitest run test/public-names --update` writes these files anew.

test.each([
  ['module', moduleManifest],
  ['theme', themeManifest],
])('the shipped schema of %s.json is the one that Flute checks', async (kind, schema) => {
  const json = {
    title: `A Flute ${kind}`,
    ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }),
  }
  await expect(`${JSON.stringify(json, null, 2)}\n`).toMatchFileSnapshot(
    `${PROJECT}/schemas/${kind}.schema.json`,
  )
})

test('commands, directives, helpers, components, rules and routes are those on record', async () => {
  const site = await siteFor({ modules: BUNDLED })
  const lists = await site.run(() => ({
    Commands: COMMANDS.map(({ name, arguments: given = {}, options = {} }) =>
      [name, ...Object.keys({ ...given, ...options })].join(' '),
    ),
    Directives: inject(Views)
      .language.directives.values()
      .flatMap(({ name }) => (/^\w/.test(name) ? `@${name}` : [])),
    Helpers: inject(Views).helpers.names(),
    Components: inject(Components).names(),
    'Validation rules': Object.keys(RULES),
    Routes: inject(Routes).all.map(({ methods, path, name = '' }) =>
      `${methods} ${path.text} ${name}`.trim(),
    ),
  }))
  const sections = Object.entries(lists).map(([title, names]) =>
    [`## ${title}\n\n\`\`\``, ...[...names].sort(), '```\n'].join('\n'),
  )
  await expect(sections.join('\n')).toMatchFileSnapshot(`${PROJECT}/api/names.md`)
})

test.each(['index', 'testing', 'jsx-runtime'])('every export of %s has a doc comment', (door) => {
  const report = readFileSync(`${PROJECT}/api/${door}.api.md`, 'utf8')
  expect(report).toMatch(/^export /m)
  expect(report.match(/(?<=^\/\/ @public \(undocumented\)\n)export .*/gm)).toBeNull()
})
