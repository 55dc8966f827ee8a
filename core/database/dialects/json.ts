import { regexSearch } from './server-shapes.ts'
import type { DialectName } from '../sql/tokens.ts'

/** SQL with one `?`, and its value. */
type Test = [sql: string, value: string]

/** SQL for the value at some steps into a JSON column. The steps are plain words. */
interface JsonSql {
  json(column: string, steps: string[]): string
  text(column: string, steps: string[]): string
  number(column: string, steps: string[]): string
  /** Whether it is this value, or a list that has it. */
  holds(column: string, steps: string[], value: string | true): Test
  /** Whether any text or number in it, and not merely a key, has a run of letters. */
  search(column: string, steps: string[], letters: string[][], usual: Test): Test
}

const pathOf = (steps: string[]): string =>
  `'${['$', ...steps.map((step) => `"${step}"`)].join('.')}'`
const inPostgresql = (column: string, steps: string[]): string =>
  `(${column}::jsonb #> '{${steps.join(',')}}')`

const STRING_PART = String.raw`(?:[^"\\]|\\u.{4}|\\.)`

/** MariaDB cannot walk a document of unknown depth, so this steps over the strings in its text. */
function valuePattern(letters: string[][]): string {
  const escaped = letters.flatMap((forms) => (/["\\]/.test(forms[0]!) ? [['\\'], forms] : [forms]))
  const [, word] = regexSearch('')(escaped)
  const inString = String.raw`"(?>${STRING_PART})*?${word}${STRING_PART}*+"(?!\s*:)`
  const inNumber = /^[\d.-]+$/.test(letters.flat().join('')) ? `|${word}` : ''
  return `${inString}${inNumber}|"${STRING_PART}*+"(*SKIP)(*FAIL)`
}

export const JSON_SQL: Record<DialectName, JsonSql> = {
  sqlite: {
    json: (column, steps) => `(${column} -> ${pathOf(steps)})`,
    text: (column, steps) => `json_extract(${column}, ${pathOf(steps)})`,
    number: (column, steps) =>
      `cast(nullif(json_extract(${column}, ${pathOf(steps)}), '') as real)`,
    holds: (column, steps, value) => [
      `exists (select 1 from json_each(${column}, ${pathOf(steps)}) where cast(atom as text) = ?)`,
      value === true ? '1' : value,
    ],
    search: (column, steps, _, [operator, pattern]) => [
      `exists (select 1 from json_tree(${column}, ${pathOf(steps)}) where type in ('text', 'integer', 'real') and atom ${operator} ?)`,
      pattern,
    ],
  },
  postgresql: {
    json: (column, steps) => `${inPostgresql(column, steps)}::text`,
    text: (column, steps) => `(${inPostgresql(column, steps)} #>> '{}') collate "C"`,
    number: (column, steps) =>
      `case when jsonb_typeof(${inPostgresql(column, steps)}) = 'number' then ${inPostgresql(column, steps)}::numeric end`,
    holds: (column, steps, value) => [
      `coalesce(${inPostgresql(column, steps)} @> ?::jsonb, false)`,
      JSON.stringify(value),
    ],
    search: (column, steps, _, [operator, pattern]) => [
      `exists (select 1 from jsonb_path_query(${inPostgresql(column, steps)}, 'strict $.**') part where jsonb_typeof(part) in ('string', 'number') and (part #>> '{}') ${operator} ?)`,
      pattern,
    ],
  },
  mariadb: {
    json: (column, steps) => `concat(json_extract(${column}, ${pathOf(steps)}), '')`,
    text: (column, steps) => `json_value(${column}, ${pathOf(steps)})`,
    number: (column, steps) =>
      `cast(nullif(json_value(${column}, ${pathOf(steps)}), '') as double)`,
    holds: (column, steps, value) => [
      `coalesce(json_contains(${column}, ?, ${pathOf(steps)}), 0)`,
      JSON.stringify(value),
    ],
    search: (column, steps, letters) => [
      `json_extract(${column}, ${pathOf(steps)}) regexp ?`,
      valuePattern(letters),
    ],
  },
}
