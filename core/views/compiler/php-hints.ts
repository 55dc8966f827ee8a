const FUNCTIONS: [RegExp, string][] = [
  [/\bcount\(([\w.]+)\)/g, '$1.length'],
  [/\bisset\(([\w.]+)\)/g, '$1 != null'],
  [/\bstrtoupper\(([\w.]+)\)/g, '$1.toUpperCase()'],
  [/\bstrtolower\(([\w.]+)\)/g, '$1.toLowerCase()'],
]

/** For an expression that looks like PHP, the hint that gives it in JavaScript. */
export function phpHint(source: string): string | undefined {
  if (source.length > 500 || !/\$[A-Za-z_]|\w->\w|\w::\w|['"]\s*=>| \. | \?: /.test(source))
    return undefined
  const strings: string[] = []
  let code = source
    .replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g, (text) => `"${strings.push(text) - 1}"`)
    .replace(/(?<=")\s*\.\s*|\s*\.\s*(?=["$])/g, ' + ')
    .replace(/\?->/g, '?.')
    .replace(/->|::/g, '.')
    .replace(/\$(?=[A-Za-z_])/g, '')
    .replace(/\s\?:\s/g, ' || ')
    .replace(
      /\[([^[\]]*"\s*=>[^[\]]*)\]/g,
      (_, pairs: string) => `{ ${pairs.trim().replace(/\s*=>/g, ':')} }`,
    )
  for (const [pattern, replacement] of FUNCTIONS) code = code.replace(pattern, replacement)
  code = code.replace(/"(\d+)"/g, (_, index) => strings[Number(index)]!)
  return code === source ? undefined : `Templates take JavaScript, not PHP. Write: ${code}`
}
