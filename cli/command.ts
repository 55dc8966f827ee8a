import type { ModuleCommand } from '../core/modules/commands.ts'
import type { Invocation } from './invocation.ts'

/** A command of Flute's own: a module's kind of command, which also gets the invocation. */
export interface Command<Input = never> extends Omit<ModuleCommand, 'run'> {
  run(input: Input, invocation: Invocation): void | Promise<void>
}

export interface OutputOptions {
  json?: boolean
  format?: string
}

export const JSON_OPTION = { '--json': 'Print JSON' }
export const FORMAT_OPTIONS = { ...JSON_OPTION, '--format <format>': 'text or json' }
export const MODULE_KEY = { '<key>': "The module's key" }
