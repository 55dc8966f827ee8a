import { readdirSync } from 'node:fs'
import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { PROJECT } from './support/cli.ts'

const eslint = new ESLint({ cwd: PROJECT })

test.each([
  ['core/http/a.ts', '../views/markup.ts', []],
  ['core/views/directives/a.ts', '../../http/request.ts', ['flute/layers']],
  ['core/http/a.ts', '../components/slot.ts', ['flute/layers']],
  ['core/http/a.ts', 'flute-cms', ['flute/layers']],
  ['modules/blog/a.ts', './entities/article.ts', []],
  ['modules/blog/a.ts', '../../core/index.ts', ['flute/public-door']],
  ['core/features/live/a.ts', '../auth/auth.ts', []],
  ['core/features/auth/a.ts', '../live/mount.ts', ['flute/layers']],
  ['core/features/a.ts', './auth/auth.ts', ['flute/layers']],
  ['core/features/unlisted/a.ts', '../feature.ts', ['flute/layers']],
  ['core/database/a.ts', '@mikro-orm/core', []],
  ['core/http/a.ts', '@mikro-orm/core', ['flute/contained-orm']],
  ['core/kernel/errors.ts', './container.ts', ['flute/no-cycles']],
])('%s importing %s breaks %j', async (filePath, source, rules) => {
  const [{ messages }] = await eslint.lintText(`import '${source}'`, { filePath })
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules)
})

test('only a public door has more than 30 imports', async () => {
  const text = Array.from({ length: 31 }, (_, index) => `import 'library-${index}'`).join('\n')
  const faultsIn = async (filePath) => (await eslint.lintText(text, { filePath }))[0].messages
  expect(await faultsIn('core/app/a.ts')).toMatchObject([{ ruleId: 'flute/few-imports', line: 31 }])
  expect(await faultsIn('core/index.ts')).toEqual([])
})

test('no folder has more than 25 files directly in it', () => {
  const counts = new Map()
  for (const top of ['bench', 'cli', 'core', 'docs', 'modules', 'test', 'themes'])
    for (const entry of readdirSync(`${PROJECT}/${top}`, { recursive: true, withFileTypes: true }))
      if (entry.isFile()) counts.set(entry.parentPath, (counts.get(entry.parentPath) ?? 0) + 1)
  expect(counts.get(`${PROJECT}/core`)).toBe(3)
  expect([...counts].filter(([, count]) => count > 25)).toEqual([])
})
