import { readFileSync } from 'node:fs'
import { kebabCase } from 'change-case'
import { packageFile } from '../../../../core/kernel/paths.ts'
import { choiceKey, type FieldSpec } from './field-kinds.ts'
import { labelOf, type ResourceNames } from './names.ts'

type Labeller = (name: string) => string

function fieldPhrases(fields: FieldSpec[], label: Labeller): string {
  const choices = fields.flatMap(({ name, choices }) =>
    choices
      ? [[name, Object.fromEntries(choices.map((each) => [choiceKey(each), label(each)]))]]
      : [],
  )
  const phrases = {
    fields: Object.fromEntries(fields.map(({ name }) => [name, label(name)])),
    ...(choices.length > 0 && { choices: Object.fromEntries(choices) }),
  }
  return JSON.stringify(phrases, null, 2).slice(1, -1).trim()
}

/** What the templates of both phrase files take. A name that the word list lacks stays in English. */
export function phraseValues(
  { one, many }: ResourceNames,
  fields: FieldSpec[],
): Record<string, string> {
  const words = new Map<string, string>(
    Object.entries(
      JSON.parse(readFileSync(packageFile('cli/templates/russian-labels.json'), 'utf8')),
    ),
  )
  const inRussian: Labeller = (name) => words.get(kebabCase(name)) ?? labelOf(name)
  return {
    'en.title': labelOf(many),
    'en.one': labelOf(one).toLowerCase(),
    'en.many': labelOf(many).toLowerCase(),
    'en.fields': fieldPhrases(fields, labelOf),
    'ru.title': inRussian(many),
    'ru.fields': fieldPhrases(fields, inRussian),
  }
}
