import { offeredHooks } from '../../core/check/template-files.ts'
import { type AttachedEntry, Hooks } from '../../core/components/hooks/hooks.ts'
import { type Command, JSON_OPTION } from '../command.ts'
import { type OutputOptions, paint, printJson, wantsJson } from '../output.ts'

export default {
  name: 'hook:list',
  description: "Print the tree of hooks, with each entry's owner",
  options: JSON_OPTION,
  async run(options, invocation) {
    const site = await (await invocation.app()).site()
    const hooks = site.container.get(Hooks)
    const offered = offeredHooks(site, invocation.root)
    // With a space for each dot, a hook sorts straight after its parent.
    const names = [...new Set([...offered, ...hooks.names()])].sort((a, b) =>
      a.replaceAll('.', ' ') < b.replaceAll('.', ' ') ? -1 : 1,
    )
    if (wantsJson(options))
      return printJson(names.map((name) => ({ name, entries: hooks.entries(name) })))

    for (const name of names) {
      const indent = '  '.repeat(names.filter((other) => name.startsWith(`${other}.`)).length)
      console.log(indent + paint('bold', name))
      for (const entry of hooks.entries(name)) console.log(`${indent}  - ${describe(entry)}`)
    }
  },
} satisfies Command<OutputOptions>

function describe({
  name,
  owner,
  view,
  component,
  priority,
  enabled,
  changedBy,
}: AttachedEntry): string {
  const notes = [
    `from ${owner}`,
    `priority ${priority}`,
    !enabled && 'disabled',
    changedBy.length > 0 && `changed by ${changedBy.join(', ')}`,
  ]
  return `${name}: ${view ?? `<x-${component}>`} (${notes.filter(Boolean).join(', ')})`
}
