import { ImportedFile } from '../code-loader.ts'
import { currentScope, injectIfBound, scopeIfAny } from '../container.ts'
import { FluteError } from '../errors.ts'
import { authorsPlace } from '../problem.ts'
import { currentVariables, type SiteVariables, type Variables } from './site-variables.ts'

const YES = /^(true|1|on|yes)$/i
const NO = /^(false|0|off|no)$/i

/** What each file was told while it loaded, and may have kept. Like Node's imports, it is process-wide. */
const readAtLoad = new Map<string, Variables>()
let mayLackSite = false

/** A test imports a module's files before it has a site. They find no variable set. */
export function allowReadsWithoutSite(): void {
  mayLackSite = true
}

/** The files that must be loaded again for this site, because they have kept other values. */
export function takeOutdatedFiles(variables: SiteVariables): string[] {
  const files: string[] = []
  for (const [file, told] of readAtLoad) {
    if (Object.keys(told).every((name) => told[name] === variables.read(name))) continue
    files.push(file)
    readAtLoad.delete(file)
  }
  return files
}

function noteIfLoading(name: string, value?: string): void {
  const imported = injectIfBound(ImportedFile)
  if (!imported && scopeIfAny()) return
  const call = new Error()
  if (!imported && !call.stack?.includes('ModuleJob')) return
  const file = authorsPlace(call)?.file ?? imported
  if (file) readAtLoad.set(file, { ...readAtLoad.get(file), [name]: value })
}

/**
 * A variable of the process, or else of the site's `.env`. Logs blank it, unless it is plainly harmless.
 * @param fallback Stands for a variable that is missing or empty. A number or a boolean has the value read as one.
 * @example const stripe = new Stripe(env('STRIPE_KEY'), { retries: env('STRIPE_RETRIES', 2) })
 */
export function env(name: string): string | undefined
/** The variable, or this text. */
export function env(name: string, fallback: string): string
/** The variable as a number. Any other text is an error. */
export function env(name: string, fallback: number): number
/** The variable as true or false. Any other text is an error. */
export function env(name: string, fallback: boolean): boolean
/** The variable, or a fallback that may itself be missing. */
export function env<T extends string | null | undefined>(name: string, fallback: T): string | T
export function env(name: string, fallback?: unknown): unknown {
  const variables = currentVariables()
  if (!variables && !mayLackSite) currentScope()
  const value = variables?.read(name)
  noteIfLoading(name, value)
  if (value === undefined) return fallback
  if (typeof fallback === 'number') return numberIn(name, value)
  return typeof fallback === 'boolean' ? booleanIn(name, value) : value
}

function numberIn(name: string, value: string): number {
  if (/^\s*[+-]?\d+(\.\d+)?\s*$/.test(value)) return Number(value)
  throw new FluteError('E_SETTING', `The variable ${name} must be a number, such as 10 or 2.5.`)
}

function booleanIn(name: string, value: string): boolean {
  if (YES.test(value) || NO.test(value)) return YES.test(value)
  throw new FluteError('E_SETTING', `The variable ${name} must be true or false.`)
}
