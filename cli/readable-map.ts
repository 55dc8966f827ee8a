import { SourceMap, type SourceMapping } from 'node:module'

/** A script as text, in which each line of the source stands above the lines that it became. */
export function readableMap(script: string, encoded: string): string {
  const payload = JSON.parse(encoded)
  const map = new SourceMap(payload)
  const [name = '', text = ''] = [payload.sources[0], payload.sourcesContent?.[0]]
  const original: string[] = text.split(/\r\n|\r|\n/)
  const lines = script.trimEnd().split('\n')
  const gutter = String(Math.max(lines.length, original.length)).length
  const row = (mark: string, index: number, code = ''): string =>
    `${mark} ${String(index + 1).padStart(gutter)} | ${code}`.trimEnd()

  const rows = [`Lines with ">" are those of ${name}. The others are the script's.`, '']
  let shown: number | undefined
  lines.forEach((code, index) => {
    for (const { originalLine, originalColumn } of mappingsOn(map, index, code)) {
      if (originalLine === shown) continue
      shown = originalLine
      const place = `${name}:${originalLine + 1}:${originalColumn + 1}`
      rows.push('', place, row('>', originalLine, original[originalLine]))
    }
    rows.push(row(' ', index, code))
  })
  return `${rows.join('\n')}\n`
}

function mappingsOn(map: SourceMap, line: number, code: string): SourceMapping[] {
  return Array.from(code.matchAll(/\S+/g), ({ index }) => map.findEntry(line, index)).filter(
    (entry): entry is SourceMapping => 'generatedLine' in entry && entry.generatedLine === line,
  )
}
