import { templatesAt, templatesOfSite } from '../../../core/check/template-files.ts'
import { tsxAt } from '../../../core/check/tsx-files.ts'
import { shortPath } from '../../../core/kernel/problem.ts'
import { Views } from '../../../core/views/views.ts'
import { type Command, FORMAT_OPTIONS } from '../../command.ts'
import {
  type CompileOptions,
  type CompileResult,
  compileTemplates,
} from '../../compile-templates.ts'
import { count, type OutputOptions, printJson, problemText, wantsJson } from '../../output.ts'
import { check } from '../check.ts'

interface Input extends OutputOptions, Omit<CompileOptions, 'base'> {
  input?: string
  verbose: number
  lint?: boolean
  aiSourceMaps?: boolean
}

export default {
  name: 'template:compile',
  description: 'Compile templates ahead of time',
  arguments: {
    '[input]': 'An .edge or .tsx file, or a folder; the whole site unless given',
    '[output]': "Where to write the scripts; the site's cache unless given",
  },
  options: {
    '--source-maps': 'Write a source map beside each script',
    '--readable-maps':
      'Write each script again as text, with the lines of its source among its own',
    '--ai-source-maps': 'The same as --readable-maps',
    '--lint': 'Write nothing, and do what "flute check" does',
    '--continue-on-error': 'Go on past a template that fails',
    '-v, --verbose': 'Name each file; -vv adds its script and time; -vvv prints the code',
    ...FORMAT_OPTIONS,
  },
  async run({ input, verbose, lint, aiSourceMaps, ...options }, invocation) {
    if (lint) return check({ ...options, paths: input ? [input] : [] }, invocation)
    options.readableMaps ||= aiSourceMaps
    const json = wantsJson(options)
    const site = await (await invocation.app()).site()
    const base = input ? invocation.locate(input) : invocation.root
    const files = input ? [...templatesAt([base]), ...tsxAt([base])] : templatesOfSite(site, base)
    const results: CompileResult[] = []
    await site.run(async (scope) => {
      const { templates } = scope.get(Views)
      for await (const result of compileTemplates(templates, files, { ...options, base })) {
        results.push(result)
        if (!json) show(result, verbose)
      }
      await templates.announced
    })

    const errors = results.flatMap((result) => result.errors)
    const compiled = results
      .filter(({ output }) => output)
      .map(({ file, output }) => ({ file, output }))
    const [total, valid, invalid] = [
      files.length,
      compiled.length,
      results.length - compiled.length,
    ]
    invocation.failed = invalid > 0
    if (json) return printJson({ success: invalid === 0, total, valid, invalid, errors, compiled })
    const stopped =
      results.length < total ? ' To go on past an error, add --continue-on-error.' : ''
    console.log(`Compiled ${valid} of ${count(total, 'template')}.${stopped}`)
  },
} satisfies Command<Input>

function show(
  { file, output, milliseconds, script, errors }: CompileResult,
  verbose: number,
): void {
  for (const error of errors) console.log(`${problemText(error)}\n`)
  if (!output || verbose < 1) return
  console.log(
    shortPath(file) +
      (verbose > 1 ? ` -> ${shortPath(output)} (${milliseconds.toFixed(1)} ms)` : ''),
  )
  if (verbose > 2) console.log(script)
}
