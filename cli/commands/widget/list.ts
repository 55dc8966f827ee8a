import { widgets } from '../../../core/features/widgets/widgets.ts'
import { __ } from '../../../core/i18n/translator.ts'
import { type Command, JSON_OPTION } from '../../command.ts'
import { type OutputOptions, printList } from '../../output.ts'

export default {
  name: 'widget:list',
  description: 'List the widgets',
  options: JSON_OPTION,
  async run(options, invocation) {
    const rows = await invocation.inSite(() =>
      widgets()
        .all()
        .map(({ name, owner, title, description, settings }) => ({
          name,
          owner,
          title: __(title),
          description: __(description),
          settings,
        })),
    )
    printList(rows, options, {
      Name: ({ name }) => name,
      Owner: ({ owner }) => owner,
      Settings: ({ settings }) => Object.keys(settings).join(', '),
      Description: ({ description }) => description,
    })
  },
} satisfies Command<OutputOptions>
