/** What a relation leads to. */
export interface Target {
  /** Unless it is an entity that has none. */
  resource?: string
  /** For one in the same module. Other modules' records are kept as plain ids, so that their tables stay theirs. */
  entity?: { variable: string; file: string; key: string; title: string }
}

/** A field as the command line gives it. */
export interface FieldSpec {
  name: string
  type: string
  /** A select's options, or the fields of a group's rows. */
  choices?: string[]
  many?: boolean
  /** What a relation names after its type. */
  target?: string
  leadsTo?: Target
}

/** The source text that a field comes to, in each of the generated files. */
export interface FieldSource {
  property: string
  /** Its type in the form, if not the one that was given. */
  type?: string
  options?: string[]
  /** A value for the test. */
  sample?: string
  /** What the public page prints. */
  shown?: string
  /** When it does so, if not whenever the value is truthy. */
  shownIf?: string
  /** Whether it stands by itself on the page, and not among the facts. */
  isBlock?: boolean
  isColumn?: boolean
  isFilter?: boolean
}

interface Context {
  /** The value in a view, such as `record.price`. */
  value: string
  /** The first part of the resource's phrase keys. */
  prefix: string
  /** The name of the field that names a record. */
  title: string
}

type Kind = (field: FieldSpec, context: Context) => FieldSource

const MONEY = /(price|cost|amount|fee|total|salary|budget|balance)$/i

export const choiceKey = (choice: string): string => choice.replace(/[_ ]/g, '-')

function choiceOptions({ name, choices }: FieldSpec, prefix: string): string[] {
  const labels = choices!.map((each) => `'${each}': '${prefix}.choices.${name}.${choiceKey(each)}'`)
  return [`options: { ${labels.join(', ')} }`]
}

function choiceLabel({ name, choices }: FieldSpec, prefix: string, value: string): string {
  const isOwnKey = choices!.every((each) => choiceKey(each) === each)
  return `__('${prefix}.choices.${name}.' + ${value}${isOwnKey ? '' : ".replace(/[_ ]/g, '-')"})`
}

const numeric = (value: string, format = ''): Omit<FieldSource, 'property'> => ({
  type: 'number',
  shown: `{{ formatNumber(Number(${value})${format}) }}`,
  shownIf: `${value} != null`,
  isColumn: true,
  isFilter: true,
})

const decimal: Kind = (_, { value }) => ({
  ...numeric(value, ', { minimumFractionDigits: 2 }'),
  property: 'p.decimal().precision(14).scale(2).nullable()',
  options: ['step: 0.01', 'min: -999_999_999_999', 'max: 999_999_999_999'],
  sample: '12.5',
})

const relation: Kind = ({ name, many, leadsTo }) => {
  const { resource, entity } = leadsTo!
  const plain = many ? 'p.json<string[]>().nullable()' : 'p.string().nullable()'
  const joined = many
    ? `() => p.manyToMany(${entity?.variable})`
    : `() => p.manyToOne(${entity?.variable}).nullable().deleteRule('set null')`
  const common = {
    property: entity ? joined : plain,
    shown: `@foreach(related.${name} as link) <a {{ html.attrs({ href: link.url }) }}>{{ link.name }}</a> @endforeach`,
    shownIf: `related.${name}.length > 0`,
    isColumn: Boolean(entity) && !many,
    isFilter: true,
  }
  if (resource)
    return { ...common, options: [`resource: '${resource}'`, ...(many ? ['many: true'] : [])] }
  const { variable, key, title } = entity!
  const load = `async () => (await rep(${variable}).findAll()).map((each) => [each.${key}, String(each.${title})])`
  return { ...common, type: many ? 'multiselect' : 'select', options: [`options: ${load}`] }
}

export const FIELD_KINDS: Record<string, Kind> = {
  text: (_, { value }) => ({
    property: 'p.string()',
    sample: "'Some words'",
    shown: `{{ ${value} }}`,
    isColumn: true,
  }),
  textarea: (_, { value }) => ({
    property: 'p.text()',
    sample: "'A few more words.'",
    shown: `<p class="lines">{{ ${value} }}</p>`,
    isBlock: true,
  }),
  markdown: (_, { value }) => ({
    property: 'p.text()',
    sample: "'Some **bold** words.'",
    shown: `<div class="prose">{{ markdown(${value}) }}</div>`,
    isBlock: true,
  }),
  number: (field, context) =>
    MONEY.test(field.name)
      ? decimal(field, context)
      : {
          ...numeric(context.value, ', { maximumFractionDigits: 6 }'),
          property: 'p.double().nullable()',
          options: ['step: 0.000001'],
          sample: '12.5',
        },
  decimal,
  integer: (_, { value }) => ({
    ...numeric(value),
    property: 'p.integer().nullable()',
    options: ['min: -2_147_483_647', 'max: 2_147_483_647'],
    sample: '12',
  }),
  boolean: (_, { value, prefix }) => ({
    property: 'p.boolean().default(false)',
    sample: 'true',
    shown: `@t(${value} ? '${prefix}.yes' : '${prefix}.no')`,
    shownIf: '',
    isColumn: true,
    isFilter: true,
  }),
  date: (_, { value }) => ({
    property: 'p.date().nullable()',
    sample: "'2030-12-31'",
    shown: `{{ formatDate(${value}) }}`,
    isColumn: true,
    isFilter: true,
  }),
  datetime: (_, { value }) => ({
    property: 'p.datetime().nullable()',
    sample: "'2030-12-31T18:30'",
    shown: `{{ formatDate(${value}, { dateStyle: 'long', timeStyle: 'short' }) }}`,
    isColumn: true,
    isFilter: true,
  }),
  email: (_, { value }) => ({
    property: 'p.string()',
    sample: "'ada@example.com'",
    shown: `<a href="mailto:{{ ${value} }}">{{ ${value} }}</a>`,
  }),
  url: (_, { value }) => ({
    property: 'p.text()',
    sample: "'https://example.com/'",
    shown: `<a href="{{ href(${value}) }}">{{ ${value} }}</a>`,
  }),
  image: (_, { value }) => ({
    property: 'p.text()',
    shown: `<x-image :src="${value}" sizes="(max-width: 56rem) 100vw, 52rem" />`,
    isBlock: true,
  }),
  color: (_, { value }) => ({
    property: 'p.string()',
    sample: "'#336699'",
    shown: `<span class="swatch" style="background: {{ ${value} }}"></span> {{ ${value} }}`,
  }),
  password: () => ({ property: "p.string().default('')", sample: "'a long secret'" }),
  select: (field, { value, prefix }) => ({
    property: 'p.string()',
    options: choiceOptions(field, prefix),
    sample: `'${field.choices!.at(-1)}'`,
    shown: `{{ ${choiceLabel(field, prefix, value)} }}`,
    isColumn: true,
    isFilter: true,
  }),
  multiselect: (field, { value, prefix }) => ({
    property: 'p.json<string[]>().nullable()',
    options: choiceOptions(field, prefix),
    sample: `['${field.choices![0]}']`,
    shown: `{{ ${value}.map((each) => ${choiceLabel(field, prefix, 'each')}).join(', ') }}`,
    shownIf: `${value}?.length`,
    isFilter: true,
  }),
  group: ({ name, choices = [] }, { value, prefix }) => {
    const fields = choices.map(
      (each) => `${each}: { type: 'text', label: '${prefix}.choices.${name}.${each}' }`,
    )
    return {
      property: `p.json<{ ${choices.map((each) => `${each}: string`).join('; ')} }[]>().nullable()`,
      options: [`fields: { ${fields.join(', ')} }`],
      sample: `[{ ${choices[0]}: 'A row' }]`,
      shown: `@foreach(${value} as row) <div>{{ [${choices.map((each) => `row.${each}`).join(', ')}].filter((text) => text).join(' · ') }}</div> @endforeach`,
      shownIf: `${value}?.length`,
    }
  },
  slug: (_, { title }) => ({
    property: 'p.string().unique()',
    options: [`from: '${title}'`, 'aside: true'],
  }),
  relation,
}
