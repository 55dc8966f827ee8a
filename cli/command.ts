import { z } from 'zod'
import { FluteError } from '../core/kernel/errors.ts'
import type { ModuleCommand } from '../core/modules/commands.ts'
import type { Invocation } from './invocation.ts'

/** A command of Flute's own: a module's kind of command, which also gets the invocation. */
export interface Command<Input = never> extends Omit<ModuleCommand, 'run'> {
  run(input: Input, invocation: Invocation): void | Promise<void>
}

export const JSON_OPTION = { '--json': 'Print JSON' }
export const FORMAT_OPTIONS = { ...JSON_OPTION, '--format <format>': 'text or json' }
export const MODULE_KEY = { '<key>': "The module's key" }
export const THEME_OPTION = { '--theme <key>': 'The theme; the active one unless given' }

/** The value of a flag that takes a JSON object. */
export function parseObject(flag: string, json: string): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(json))
  } catch (cause) {
    const reason = cause instanceof SyntaxError ? ` ${cause.message}.` : ''
    throw new FluteError('E_USAGE', `${flag} must be a JSON object.${reason}`, {
      hint: `Write it like ${flag} '{"name": "value"}'.`,
    })
  }
}
