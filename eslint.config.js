import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'
import imports from '.ci/import-rules.js'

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
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['test/{browser,support}/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['{bin,cli,core,modules,themes}/**/*.{ts,tsx}'],
    ignores: ['modules/*/test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
)
