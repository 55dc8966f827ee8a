import { exportLayouts } from '../../../core/features/pages/layout-transfer.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import { isFile } from '../../../core/kernel/files.ts'
import { writeWhole } from '../../../core/kernel/write-whole.js'
import type { Command } from '../../command.ts'
import { count, printJson } from '../../output.ts'

export default {
  name: 'layout:export',
  description: "Write the published layouts, and the admins' pages, as JSON",
  arguments: { '[file]': 'Where to write; the standard output unless given' },
  options: { '--page <path>': "Only this page's own layout", '--force': 'Overwrite the file' },
  async run({ file, page, force }, invocation) {
    if (file && isFile(file) && !force) {
      throw new FluteError('E_EXISTS', `${file} exists already, so nothing was written.`, {
        hint: 'Add --force to overwrite it.',
      })
    }
    const exported = await invocation.inSite(() => exportLayouts(page))
    if (!file) return printJson(exported)
    writeWhole(file, `${JSON.stringify(exported, null, 2)}\n`)
    console.log(
      `Wrote ${count(Object.keys(exported.layouts).length, 'layout')} and ${count(exported.pages.length, 'page')} to ${file}.`,
    )
  },
} satisfies Command<{ file?: string; page?: string; force?: boolean }>
