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
])('%s importing %s breaks %j', async (filePath, source, rules) => {
  const [{ messages }] = await eslint.lintText(`import '${source}'`, { filePath })
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules)
})
