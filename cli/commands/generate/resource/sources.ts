import { pascalCase } from 'change-case'
import { FIELD_KINDS, type FieldSource, type FieldSpec } from './field-kinds.ts'
import type { ResourceNames } from './names.ts'
import { phraseValues } from './phrases.ts'

type Written = FieldSpec & { source: FieldSource }
type Values = Record<string, string>

const MOST_COLUMNS = 4
const FACTS_ON_A_CARD = 2
const SEARCHED = ['text', 'textarea', 'markdown', 'email']

const listOf = (fields: FieldSpec[]): string =>
  `[${fields.map(({ name }) => `'${name}'`).join(', ')}]`
const lines = (items: (string | false | undefined)[], indent = 0): string =>
  [...new Set(items.filter(Boolean))].join('\n').replaceAll('\n', `\n${' '.repeat(indent)}`)
const importsOf = (fields: FieldSpec[], folder: string): string =>
  lines(
    fields.map(
      ({ leadsTo }) =>
        leadsTo?.entity &&
        `import { ${leadsTo.entity.variable} } from '${folder}/${leadsTo.entity.file}'`,
    ),
  )
const lacksResource = ({ leadsTo }: FieldSpec): boolean => Boolean(leadsTo && !leadsTo.resource)

function written({ prefix }: ResourceNames, fields: FieldSpec[]): Written[] {
  return fields.map((field) => ({
    ...field,
    source: FIELD_KINDS[field.type]!(field, {
      value: `record.${field.name}`,
      prefix,
      title: fields[0]!.name,
    }),
  }))
}

function passwordValues(passwords: FieldSpec[]): Values {
  if (passwords.length === 0) return { hashImport: '', hashing: '', hashFunction: '' }
  const stores = passwords.map(
    ({ name }) => `if (changes.${name}) record.${name}Hash = await hashOf(String(changes.${name}))`,
  )
  return {
    hashImport:
      "import { randomBytes, scrypt } from 'node:crypto'\nimport { promisify } from 'node:util'",
    hashing: `read: () => ({ ${passwords.map(({ name }) => `${name}: ''`).join(', ')} }),
      async prepare(record, changes) { ${lines(stores)} },`,
    hashFunction: `\nasync function hashOf(secret: string): Promise<string> {
      const salt = randomBytes(16).toString('hex')
      const hash = (await promisify(scrypt)(secret, salt, 32)) as Buffer
      return [salt, hash.toString('hex')].join(':') }`,
  }
}

/** The entity, the resource and the provider. */
function recordValues(names: ResourceNames, fields: Written[]): Values {
  const label = ({ name }: FieldSpec): string => `label: '${names.prefix}.fields.${name}'`
  const definition = (field: Written, index: number): string => {
    const { type = field.type, options = [] } = field.source
    const required = index === 0 ? ['required: true'] : []
    return `${field.name}: { ${[`type: '${type}'`, label(field), ...required, ...options].join(', ')} },`
  }
  const columns = fields.filter(({ source }) => source.isColumn).slice(0, MOST_COLUMNS)
  const filters = fields.filter(({ source }) => source.isFilter)
  const selects = fields.filter(lacksResource)
  return {
    ...passwordValues(fields.filter(({ type }) => type === 'password')),
    entityImports: importsOf(fields, '.'),
    properties: lines(
      fields.map(
        ({ name, type, source }) =>
          `${name}${type === 'password' ? 'Hash' : ''}: ${source.property},`,
      ),
    ),
    rep: selects.length > 0 ? 'rep,' : '',
    selectImports: importsOf(selects, '../entities'),
    columns: lines(columns.map((field) => `${field.name}: { ${label(field)}, sortable: true },`)),
    search: listOf(fields.filter(({ type }) => SEARCHED.includes(type))),
    filters: filters.length > 0 ? `filters: ${listOf(filters)},` : '',
    fields: lines(fields.map(definition)),
  }
}

function relatedRecords({ name, many, leadsTo }: FieldSpec): string {
  const { resource, entity } = leadsTo!
  const joined = many
    ? `record.${name}.getIdentifiers()`
    : `record.${name} ? [record.${name}.${entity?.key}] : []`
  const plain = many ? `record.${name} ?? []` : `record.${name} ? [record.${name}] : []`
  if (resource) return `${name}: await linksTo('${resource}', ${entity ? joined : plain}),`
  const all = many ? `record.${name}.getItems()` : `(record.${name} ? [record.${name}] : [])`
  return `${name}: ${all}.map((each) => ({ name: each.${entity!.title} })),`
}

const LINKS_TO = `
/** Those of some related records that visitors may see. */
async function linksTo(resource: string, ids: unknown[]): Promise<{ name: string; url?: string }[]> {
  const all = records(resource)
  const found = ids.length > 0 ? await published(resource).find({ [all.key]: { $in: ids } }) : []
  return found.map((each) => ({ name: all.nameOf(each), url: all.resource.url?.(each) }))
}`

/** The controller, the views and the test. */
function pageValues({ prefix }: ResourceNames, [title, ...fields]: Written[]): Values {
  const guarded = (
    { name, source: { shownIf = `record.${name}` } }: Written,
    markup: string,
  ): string => (shownIf ? `@if(${shownIf})\n  ${markup.replaceAll('\n', '\n  ')}\n@endif` : markup)
  const fact = (field: Written): string =>
    guarded(
      field,
      `<div>\n  <dt>@t('${prefix}.fields.${field.name}')</dt>\n  <dd>${field.source.shown}</dd>\n</div>`,
    )
  const factList = (some: Written[], indent: number): string =>
    some.length > 0
      ? lines([`<dl class="${prefix}-facts">\n  ${lines(some.map(fact), 2)}\n</dl>`], indent)
      : ''
  const blocks = (some: Written[], indent: number): string =>
    lines(
      some.map((field) => guarded(field, field.source.shown!)),
      indent,
    )

  const facts = fields.filter(({ source }) => source.shown && !source.isBlock)
  const onCards = facts
    .filter(({ source, leadsTo }) => source.isColumn && !leadsTo)
    .slice(0, FACTS_ON_A_CARD)
  const cover = fields.filter(({ type }) => type === 'image').slice(0, 1)
  const relations = fields.filter(({ leadsTo }) => leadsTo)
  const joined = relations.filter(({ leadsTo }) => leadsTo!.entity)
  const samples = fields.filter(({ source }) => source.sample)
  return {
    slug: fields.find(({ type }) => type === 'slug')!.name,
    populate: joined.length > 0 ? `, { populate: ${listOf(joined)} }` : '',
    related:
      relations.length > 0 ? `const related = {\n${lines(relations.map(relatedRecords))} }` : '',
    pageData: relations.length > 0 ? 'record, related' : 'record',
    linksTo: relations.some((field) => !lacksResource(field)) ? LINKS_TO : '',
    cover: blocks(cover, 4),
    cardCover: blocks(cover, 8).replace(
      /sizes=".*"/,
      'alt="" sizes="(max-width: 40rem) 100vw, 26rem"',
    ),
    facts: factList(facts, 4),
    cardFacts: factList(onCards, 8),
    blocks: blocks(
      fields.filter((field) => field.source.isBlock && !cover.includes(field)),
      4,
    ),
    samples: lines([
      `${title!.name}: name,`,
      ...samples.map(({ name, source }) => `${name}: ${source.sample},`),
    ]),
  }
}

/** What the templates `resource` and `resource-plain` take. */
export function templateValues(names: ResourceNames, specs: FieldSpec[]): Values {
  const fields = written(names, specs)
  return {
    ...names,
    Many: pascalCase(names.many, { mergeAmbiguousCharacters: true }),
    title: specs[0]!.name,
    ...phraseValues(names, specs),
    ...(specs.some(({ type }) => type === 'slug') && pageValues(names, fields)),
    ...recordValues(names, fields),
  }
}
