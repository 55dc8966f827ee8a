import { checkSite } from '../../core/check/check.ts'
import { type Command, FORMAT_OPTIONS } from '../command.ts'
import type { Invocation } from '../invocation.ts'
import { count, type OutputOptions, printJson, problemText, wantsJson } from '../output.ts'

type Input = OutputOptions & { paths: string[] }

export async function check({ paths, ...options }: Input, invocation: Invocation): Promise<void> {
  const json = wantsJson(options)
  const report = await checkSite(
    await invocation.app(),
    paths.map((each) => invocation.locate(each)),
  )
  invocation.failed = !report.success
  if (json) return printJson(report)
  for (const error of report.errors) console.log(`${problemText(error)}\n`)
  for (const warning of report.warnings) console.log(`${problemText(warning, 'Warning')}\n`)
  const { total, errors, warnings } = report
  console.log(
    `Checked ${count(total, 'template')}: ${count(errors.length, 'error')}, ${count(warnings.length, 'warning')}.`,
  )
}

export default {
  name: 'check',
  description: 'Find mistakes in templates and code, without rendering a page',
  arguments: { '[paths...]': 'Files or folders; every module and theme unless given' },
  options: FORMAT_OPTIONS,
  run: check,
} satisfies Command<Input>
