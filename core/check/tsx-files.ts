import { realpathSync } from 'node:fs'
import type { TransformFailure } from 'esbuild'
import { isOrdinary, problemsOfIsland } from '../features/islands/check-islands.ts'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile, isFolder, listFiles } from '../kernel/files.ts'
import { SitePaths } from '../kernel/paths.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { readText } from '../kernel/text-file.ts'

export const TSX_FILE = /\.tsx$/

export interface CompiledTsx {
  script: string
  map: string
  errors: Problem[]
}

/** The `.tsx` files in some files and folders. */
export function tsxAt(paths: string[]): string[] {
  const files = paths.flatMap((each) => {
    if (isFolder(each)) return listFiles(realpathSync(each), TSX_FILE)
    return isFile(each) && TSX_FILE.test(each) ? [realpathSync(each)] : []
  })
  return [...new Set(files)]
}

/**
 * The JavaScript of one file, with Preact's JSX for an island and Flute's for any other.
 * @param sourcefile What the map calls the file.
 */
export async function compileTsx(file: string, sourcefile = file): Promise<CompiledTsx> {
  const { transform } = await import('esbuild')
  try {
    const isIsland = !isOrdinary(file, inject(SitePaths))
    const { code, map } = await transform(readText(file), {
      loader: 'tsx',
      format: 'esm',
      target: 'node20.19',
      jsx: 'automatic',
      jsxImportSource: isIsland ? 'preact' : 'flute-cms',
      sourcefile,
      sourcemap: 'external',
    })
    return { script: code, map, errors: isIsland ? await problemsOfIsland(file) : [] }
  } catch (error) {
    const faults = (error as TransformFailure).errors?.map(({ text, location }) => {
      const at = location && { line: location.line, column: location.column + 1 }
      return new FluteError('E_ASSET_COMPILE', text, { place: { file, ...at } })
    })
    return { script: '', map: '', errors: (faults ?? [error]).map(describeError) }
  }
}
