import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'
import imports from './.ci/import-rules.js'

const ORM_INTERNALS = [
  'createQueryBuilder',
  'qb',
  'getKnex',
  'getKnexQuery',
  'getMetadata',
  'getUnitOfWork',
  'persistAndFlush',
  'removeAndFlush',
]

export default defineConfig(
  { ignores: ['dist', 'storage', 'public/assets'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { flute: imports },
    rules: {
      'flute/layers': 'error',
      'flute/public-door': 'error',
      'flute/contained-orm': 'error',
      'flute/no-cycles': 'error',
      'flute/few-imports': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    // The bundled modules keep to the part of the ORM that docs/database.md recommends.
    files: ['modules/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-properties': ['error', ...ORM_INTERNALS.map((property) => ({ property }))],
    },
  },
  {
    files: ['test/support/**', 'test/**/*.browser.test.ts', 'test/fixtures/**/assets/**'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['{bin,cli,core,modules,themes}/**/*.{ts,tsx}'],
    ignores: ['modules/*/test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
)
