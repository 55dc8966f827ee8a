import { parseEnv } from 'node:util'
import { FluteError } from '../errors.ts'
import { isFile } from '../files.ts'
import { readText } from '../text-file.ts'

const ASSIGNMENT =
  /^[^\S\n]*(?:export[^\S\n]+)?(?<name>[^\s#=]+)[^\S\n]*=[^\S\n]*(?<value>"[^"]*"|'[^']*'|`[^`]*`|.*)/gm

/** Node's parser is given one value at a time, since it takes an indent or a stray line into the next name. */
function parse(text: string): Record<string, string | undefined> {
  const assignments = [...text.replace(/\r\n?/g, '\n').matchAll(ASSIGNMENT)]
  return Object.fromEntries(
    assignments.map(({ groups }) => {
      const { VALUE } = parseEnv(`VALUE=${groups!.value!.trim()}\n`) as { VALUE?: string }
      return [groups!.name, VALUE]
    }),
  )
}

export function readEnvFile(file: string): Record<string, string | undefined> {
  if (!isFile(file)) return {}
  try {
    return parse(readText(file))
  } catch (error) {
    if (!(error instanceof FluteError)) throw error
    // Without the lines around the fault, which hold secrets.
    throw new FluteError(error.code, error.message, { place: error.place, hint: error.hint })
  }
}
