import { CONTENT_BLOCK, Layout } from '../../../core/features/layouts/layout-document.ts'
import { importLayouts, layoutFile } from '../../../core/features/pages/layout-transfer.ts'
import { widgets } from '../../../core/features/widgets/widgets.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import { isFile } from '../../../core/kernel/files.ts'
import { readJson } from '../../../core/kernel/json-file.ts'
import type { Command } from '../../command.ts'
import { count } from '../../output.ts'

export default {
  name: 'layout:import',
  description: 'Publish the layouts and pages of an exported file, each as a new revision',
  arguments: { '<file>': 'A file that layout:export wrote' },
  run: ({ file }, invocation) =>
    invocation.inSite(async () => {
      const found = invocation.locate(file)
      if (!isFile(found)) throw new FluteError('E_FILE_MISSING', `There is no file ${file}.`)
      const imported = readJson(found, layoutFile, { format: 1, layouts: {} })
      await importLayouts(imported)
      const documents = Object.values(imported.layouts)
      console.log(
        `Imported ${count(documents.length, 'layout')} and ${count(imported.pages.length, 'page')}.`,
      )

      const names = new Set(
        documents.flatMap((document) => new Layout(document).all().map(({ widget }) => widget)),
      )
      const absent = [...names].filter((name) => name !== CONTENT_BLOCK && !widgets().find(name))
      if (absent.length > 0)
        console.log(
          `These widgets are kept, and show once their modules are enabled: ${absent.join(', ')}.`,
        )
    }),
} satisfies Command<{ file: string }>
