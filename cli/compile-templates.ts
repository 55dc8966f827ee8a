import path from 'node:path'
import { FluteError } from '../core/kernel/errors.ts'
import { isFile } from '../core/kernel/files.ts'
import { isInside, PACKAGE_ROOT } from '../core/kernel/paths.ts'
import { describeError, type Problem } from '../core/kernel/problem.ts'
import { writeWhole } from '../core/kernel/write-whole.js'
import { sourceMapOf } from '../core/views/compiler/source-map.ts'
import type { Inspection, Templates } from '../core/views/templates.ts'

export interface CompileOptions {
  /** The folder or file that the templates came from, which `output` mirrors. */
  base: string
  output?: string
  sourceMaps?: boolean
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
export function* compileTemplates(
  templates: Templates,
  files: string[],
  options: CompileOptions,
): Generator<CompileResult> {
  if (
    options.output &&
    isFile(options.output) &&
    !(isFile(options.base) && options.output.endsWith('.js'))
  ) {
    throw new FluteError('E_USAGE', `${options.output} is a file, and the output must be a folder.`)
  }
  for (const file of files) {
    const started = performance.now()
    const compiled = templates.compile(file)
    const errors = compiled.faults.map(describeError)
    const output =
      errors.length > 0
        ? undefined
        : options.output
          ? mirrored(file, options)
          : templates.compiledPath(compiled.source)
    if (output) write(output, compiled, options.sourceMaps)
    yield {
      file,
      output,
      errors,
      script: output && compiled.script,
      milliseconds: performance.now() - started,
    }
    if (errors.length > 0 && !options.continueOnError) return
  }
}

function mirrored(file: string, { base, output = '' }: CompileOptions): string {
  if (isFile(base))
    return path.resolve(output, output.endsWith('.js') ? '' : `${path.basename(file, '.edge')}.js`)
  const home =
    [base, PACKAGE_ROOT].find((folder) => isInside(folder, file)) ?? path.parse(file).root
  return path.resolve(output, path.relative(home, file).replace(/\.edge$/, '.js'))
}

function write(output: string, { script, source }: Inspection, withMap?: boolean): void {
  const name = path.basename(output)
  writeWhole(output, withMap ? `${script}//# sourceMappingURL=${name}.map\n` : script)
  if (!withMap) return
  const relative = path.relative(path.dirname(output), source.file).replaceAll(path.sep, '/')
  writeWhole(`${output}.map`, sourceMapOf(script, source, relative, name))
}
