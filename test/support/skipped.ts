import { missingPrograms } from './services.ts'

/** Says at the end of a run which tests had nothing to run on. In `.ci/run`, that is a failure. */
export default function setup() {
  const lines = missingPrograms().map(({ name, tests }) => `  ${name}: ${tests}`)
  if (lines.length === 0) return
  const notice = `These are not installed, so their tests are skipped:\n${lines.join('\n')}`
  if (process.env.SKIP_NO_TESTS) throw new Error(notice)
  return () => console.warn(`${notice}\n.ci/run installs them, and runs everything.\n`)
}
