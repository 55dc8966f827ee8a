import ts from 'typescript'
import { expect, test } from 'vitest'
import { PROJECT } from './support/cli.ts'

test('the public API infers types from rules, schemas, tokens, settings, events and components', () => {
  const { config } = ts.readConfigFile(`${PROJECT}/tsconfig.json`, ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, PROJECT)
  const file = `${PROJECT}/test/fixtures/public-types.tsx`
  const program = ts.createProgram([file], options)
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(file))
  const host = {
    getCanonicalFileName: String,
    getCurrentDirectory: () => PROJECT,
    getNewLine: () => '\n',
  }
  expect(ts.formatDiagnostics(faults, host)).toBe('')
})
