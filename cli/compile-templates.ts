import path from 'node:path'
import { compileTsx, TSX_FILE } from '../core/check/tsx-files.ts'
import { inject } from '../core/kernel/container.ts'
import { digest } from '../core/kernel/digest.ts'
import { FluteError } from '../core/kernel/errors.ts'
import { isFile } from '../core/kernel/files.ts'
import { isInside, PACKAGE_ROOT, SitePaths } from '../core/kernel/paths.ts'
import { describeError, type Problem } from '../core/kernel/problem.ts'
import { writeWhole } from '../core/kernel/write-whole.js'
import { sourceMapOf } from '../core/views/compiler/source-map.ts'
import type { Templates } from '../core/views/templates.ts'
import { readableMap } from './readable-map.ts'

export interface CompileOptions {
  /** The folder or file that the templates came from, which `output` mirrors. */
  base: string
  output?: string
  sourceMaps?: boolean
  readableMaps?: boolean
  continueOnError?: boolean
}

export interface CompileResult {
  file: string
  output?: string
  milliseconds: number
  script?: string
  errors: Problem[]
}

/** Compiles files to `output`, or else to where a production server looks for them. */
export async function* compileTemplates(
  templates: Templates,
  files: string[],
  options: CompileOptions,
): AsyncGenerator<CompileResult> {
  if (
    options.output &&
    isFile(options.output) &&
    !(isFile(options.base) && options.output.endsWith('.js'))
  ) {
    throw new FluteError('E_USAGE', `${options.output} is a file, and the output must be a folder.`)
  }
  for (const file of files) {
    const started = performance.now()
    const wanted = options.output ? mirrored(file, options) : undefined
    const compiled = await (TSX_FILE.test(file)
      ? fromTsx(file, wanted)
      : fromEdge(templates, file, wanted))
    const { script, errors } = compiled
    const output = errors.length > 0 ? undefined : compiled.output
    if (output) write(compiled, options)
    yield {
      file,
      output,
      errors,
      script: output && script,
      milliseconds: performance.now() - started,
    }
    if (errors.length > 0 && !options.continueOnError) return
  }
}

interface Compiled {
  output: string
  script: string
  errors: Problem[]
  map(): string
}

const seenFrom = (output: string, file: string): string =>
  path.relative(path.dirname(output), file).replaceAll(path.sep, '/')

function fromEdge(templates: Templates, file: string, wanted?: string): Compiled {
  const { script, source, faults } = templates.compile(file)
  const output = wanted ?? templates.compiledPath(source)
  const map = (): string =>
    sourceMapOf(script, source, seenFrom(output, file), path.basename(output))
  return { output, script, map, errors: faults.map(describeError) }
}

async function fromTsx(file: string, wanted?: string): Promise<Compiled> {
  const name = `${path.basename(file, '.tsx')}-${digest(file)}.js`
  const output = wanted ?? path.join(inject(SitePaths).compiledViews, name)
  const { script, map, errors } = await compileTsx(file, seenFrom(output, file))
  return { output, script, errors, map: () => map }
}

function mirrored(file: string, { base, output = '' }: CompileOptions): string {
  // `card.edge` and `card.tsx` cannot both be `card.js`.
  const hasTwin = !isFile(base) && TSX_FILE.test(file) && isFile(file.replace(TSX_FILE, '.edge'))
  const script = hasTwin ? `${file}.js` : file.replace(/\.(edge|tsx)$/, '.js')
  if (isFile(base)) return path.resolve(output, output.endsWith('.js') ? '' : path.basename(script))
  const home =
    [base, PACKAGE_ROOT].find((folder) => isInside(folder, file)) ?? path.parse(file).root
  return path.resolve(output, path.relative(home, script))
}

function write(
  { output, script, map }: Compiled,
  { sourceMaps, readableMaps }: CompileOptions,
): void {
  const link = sourceMaps ? `//# sourceMappingURL=${path.basename(output)}.map\n` : ''
  writeWhole(output, script + link)
  if (sourceMaps) writeWhole(`${output}.map`, map())
  if (readableMaps) writeWhole(`${output}.map.txt`, readableMap(script, map()))
}
