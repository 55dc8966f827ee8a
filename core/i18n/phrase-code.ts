import type { CodeLoader } from '../kernel/code-loader.ts'
import { listFiles, listFolders } from '../kernel/files.ts'
import { tolerate } from '../kernel/mistakes/tolerate.ts'
import { CODE_FILE } from '../kernel/names/folders.ts'
import type { Phrases } from './phrases.ts'

/**
 * Adds the phrases that `<folder>/<locale>/<file>.ts` exports as its default.
 * @param owner Left out for a theme, whose phrases go over whatever is there.
 */
export async function loadPhraseCode(
  phrases: Phrases,
  code: CodeLoader,
  folder: string,
  owner?: string,
): Promise<void> {
  for (const localeFolder of listFolders(folder)) {
    for (const file of listFiles(localeFolder, CODE_FILE)) {
      await tolerate(file, async () =>
        phrases.addExported(localeFolder, file, (await code.import(file)).default, owner),
      )
    }
  }
}
