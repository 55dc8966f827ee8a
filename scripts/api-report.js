// Compares the exported API with the reports in api/. With --update, it writes them.
import path from 'node:path'
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor'
import './declarations.js'

const root = path.resolve(import.meta.dirname, '..')
const silent = { default: { logLevel: ExtractorLogLevel.None } }

for (const door of ['index', 'testing', 'jsx-runtime']) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: path.join(root, `dist/types/${door}.d.ts`),
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            module: 'nodenext',
            target: 'es2023',
            types: ['node'],
            strict: true,
            skipLibCheck: true,
          },
          files: [`dist/types/${door}.d.ts`],
        },
      },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: door,
        reportFolder: path.join(root, 'api'),
        reportTempFolder: path.join(root, 'node_modules/.cache/api'),
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  })
  const { succeeded } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    printApiReportDiff: true,
    messageCallback: (message) =>
      (message.handled = /preamble|compiler-version/.test(message.messageId)),
  })
  if (!succeeded) {
    console.error(
      `The API of ${door} differs from its report. If that is meant, run: npm run api -- --update`,
    )
    process.exitCode = 1
  }
}
