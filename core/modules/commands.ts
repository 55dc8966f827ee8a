import { FluteError } from '../kernel/errors.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'

/**
 * A command of the `flute` program. It runs in a request scope of its own.
 * @example
 * { name: 'shop:restock', description: 'Refill a product', arguments: { '<sku>': 'Which one' },
 *   options: { '--count <n>': 'How many' }, async run({ sku, count }) { … } }
 */
export interface ModuleCommand {
  name: string
  description: string
  /** Descriptions by `<required>` or `[optional]` name. */
  arguments?: Record<string, string>
  /** Descriptions by flag, such as `--count <n>` or `--force`. */
  options?: Record<string, string>
  /** Gets the arguments and options by their names in camel case. If it throws, the command fails. */
  run(input: Record<string, string | boolean | undefined>): void | Promise<void>
}

/** The commands that the modules of one build add. */
export class ModuleCommands {
  readonly all: Registry<ModuleCommand>

  constructor(names: Names) {
    this.all = new Registry(names, 'command')
  }

  add(command: ModuleCommand, owner: string): void {
    if (!command.name.startsWith(`${owner}:`)) {
      throw new FluteError(
        'E_COMMAND',
        `The command "${command.name}" must start with its module's key.`,
        {
          hint: `Name it "${owner}:${command.name.replace(/.*:/, '')}".`,
        },
      )
    }
    this.all.add(command.name, command, owner)
  }
}
