import type * as Mapping from '@jridgewell/gen-mapping'
import type { SourceText } from '../../kernel/text-file.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const library = onDemand<typeof Mapping>('@jridgewell/gen-mapping')

/** A version 3 source map, read from the positions that the script sets as it runs. */
export function sourceMapOf(
  script: string,
  file: SourceText,
  source: string,
  output: string,
): string {
  const { addMapping, GenMapping, setSourceContent, toEncodedMap } = library()
  const map = new GenMapping({ file: output })
  setSourceContent(map, source, file.text)
  script.split('\n').forEach((text, index) => {
    if (text.startsWith('$out += "') || text.startsWith('facts: ')) return
    for (const match of text.matchAll(/\$lineNumber = (\d+)[,)]/g)) {
      const { line, column } = file.placeAt(Number(match[1]))
      const generated = { line: index + 1, column: match.index }
      addMapping(map, { generated, source, original: { line, column: column - 1 } })
    }
  })
  return JSON.stringify(toEncodedMap(map))
}
