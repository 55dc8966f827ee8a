import { themes } from '../../../core/features/themes/themes.ts'
import { type Command, JSON_OPTION, parseObject } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

export default {
  name: 'theme:settings',
  description: "Show a theme's settings, or change some",
  arguments: { '<key>': "The theme's key" },
  options: {
    '--set <json>': 'New values, such as \'{"accent": "#0f766e"}\'; null clears one',
    ...JSON_OPTION,
  },
  run: ({ key, set, ...options }, invocation) =>
    invocation.inSite(async () => {
      if (set !== undefined) await themes().configure(key, parseObject('--set', set))
      const { fields, values } = await themes().settings(key)
      const rows = Object.entries(fields).map(([name, { type }]) => ({
        name,
        type,
        value: values[name],
      }))
      printList(rows, options, {
        Setting: ({ name }) => name,
        Type: ({ type }) => type,
        Value: ({ value }) => JSON.stringify(value),
      })
    }),
} satisfies Command<OutputOptions & { key: string; set?: string }>
