import path from 'node:path'
import { camelCase } from 'change-case'
import { CommanderError, Command as Program } from 'commander'
import type { Application } from '../core/app/application.ts'
import { FluteError } from '../core/kernel/errors.ts'
import { isFolder } from '../core/kernel/files.ts'
import { isReserved } from '../core/kernel/names/names.ts'
import { VERSION } from '../core/kernel/paths.ts'
import { describeError, rethrown } from '../core/kernel/problem.ts'
import { ModuleCommands } from '../core/modules/commands.ts'
import { readModules } from '../core/modules/manifest.ts'
import type { Command } from './command.ts'
import { COMMANDS } from './commands.ts'
import { Invocation } from './invocation.ts'
import { printJson, problemText } from './output.ts'

const ENDLESS = ['serve', 'dev', 'work']

export async function main(argv: string[]): Promise<never> {
  let invocation: Invocation | undefined
  const status = await execute(argv, (folder) => (invocation = new Invocation(folder)))
  await invocation?.close()
  // A module may have left a timer running, so the process is ended once its output is written.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
  )
  process.exit(status)
}

/** Runs a command on a test's site, which stays open. */
export function runOn(app: Application, words: string[]): Promise<number> {
  if (ENDLESS.includes(words[0]!)) {
    throw new FluteError('E_USAGE', `A test site cannot run "${words[0]}", which does not end.`, {
      hint: 'It is served already, and site.runJobs() runs its jobs.',
    })
  }
  return execute(['node', 'flute', ...words], (folder) => {
    if (folder) throw new FluteError('E_USAGE', "A test site's command takes no --root.")
    return new Invocation(undefined, app)
  })
}

async function execute(argv: string[], invoke: (folder?: string) => Invocation): Promise<number> {
  const program = new Program('flute')
    .description('Runs and manages a Flute site.')
    .version(VERSION)
    .option('--root <folder>', "The site's folder; the current one unless given")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError(
      '"flute --help" lists the commands, and "flute <command> --help" their options.',
    )
    .exitOverride()
  try {
    const { operands } = program.parseOptions(argv.slice(2))
    const invocation = invoke(program.opts().root)
    for (const command of await commandsFor(operands[0], invocation))
      define(program, command, invocation)
    await program.parseAsync(argv)
    return invocation.failed ? 1 : 0
  } catch (error) {
    return error instanceof CommanderError ? error.exitCode : report(error, argv)
  }
}

/**
 * Modules are loaded only for a command that may be theirs, so a broken one cannot block Flute's. One that
 * Flute has added since its first release gives way to a module's.
 */
async function commandsFor(name: string | undefined, invocation: Invocation): Promise<Command[]> {
  if (isReserved('command', name ?? '')) return COMMANDS
  const key = /^([^:]+):/.exec(name ?? '')?.[1]
  const namesModule = key !== undefined && readModules(invocation.root).has(key)
  const isOurs = COMMANDS.some((command) => command.name === name)
  if (isOurs && !namesModule) return COMMANDS
  // Opening a site makes its database, which a look at the help or a slip of the pen should not.
  if (!namesModule && !isFolder(path.join(invocation.root, 'storage', 'logs'))) return COMMANDS

  const added = await invocation.inSite((scope) => scope.get(ModuleCommands).all.values())
  if (namesModule && !isOurs && !added.some((command) => command.name === name))
    await assertEnabled(key, invocation)
  const free = added.filter((command) => !isReserved('command', command.name))
  return [
    ...COMMANDS.filter((command) => !free.some((each) => each.name === command.name)),
    ...free.map((command): Command => ({
      ...command,
      run: (input) => invocation.inSite(() => command.run(input)),
    })),
  ]
}

/** A module that is not running has no commands, and "unknown command" would not say why. */
async function assertEnabled(key: string, invocation: Invocation): Promise<void> {
  const { plan } = await (await invocation.app()).site()
  const { state, problem } = plan.statusOf(key)
  if (state === 'enabled') return
  const message = `The module "${key}" is ${state.replace('-', ' ')}, so its commands are unknown.`
  if (problem) throw rethrown(problem, `${message} `)
  const step = invocation.spell(`module:${state === 'disabled' ? 'enable' : 'install'} ${key}`)
  throw new FluteError('E_MODULE_STATE', message, { hint: `Run "${step}".` })
}

function define(program: Program, command: Command, invocation: Invocation): void {
  const declared = Object.entries(command.arguments ?? {})
  const usage = [...declared.map(([form]) => form), '[options]'].join(' ')
  const entry = program.command(command.name).description(command.description).usage(usage)
  program.configureHelp({
    showGlobalOptions: true,
    subcommandTerm: (each) => `${each.name()} ${each.usage().replace(/\[(options|command)\]/, '')}`,
  })
  // Commander would refuse a missing argument before it could be asked for.
  for (const [form, description] of declared) entry.argument(`[${form.slice(1, -1)}]`, description)
  for (const [flags, description] of Object.entries(command.options ?? {})) {
    if (flags === '-v, --verbose')
      entry.option(flags, description, (_, level: number) => level + 1, 0)
    else entry.option(flags, description)
  }
  entry.action(async () => {
    const input = entry.opts()
    for (const [index, [form, description]] of declared.entries()) {
      const given = entry.processedArgs[index]
      input[camelCase(form)] =
        given ?? (form.startsWith('<') ? await invocation.ask(form, description) : undefined)
    }
    await command.run(input as never, invocation)
  })
}

function report(error: unknown, argv: string[]): number {
  const problem = describeError(error)
  console.error(problemText(problem))
  if (/ --json\b| --format[= ]json\b/.test(argv.join(' ')))
    printJson({ success: false, total: 0, valid: 0, invalid: 0, errors: [problem], warnings: [] })
  return 1
}
