import { AsyncLocalStorage } from 'node:async_hooks'
import { devNull } from 'node:os'
import { injectIfBound } from '../container.ts'
import { readEnvFile } from './env-file.ts'
import { Secrets } from './secrets.ts'

export type Variables = Record<string, string | undefined>

/** What the ORM and PostgreSQL's driver look up in the process by themselves. */
const READ_BY_LIBRARIES = /^(MIKRO_ORM_|PG[A-Z])/

const open = new Set<SiteVariables>()
/** Tells test sites apart where there is no scope. Any other process has one site, and is spared its cost. */
const entered = new AsyncLocalStorage<SiteVariables>()

/** A site's variables: those that it was given, then those in its `.env`. An empty one is not set. */
export class SiteVariables {
  readonly secrets = new Secrets()
  readonly #given: Variables
  readonly #read = new Set<string>()
  #all: Variables = {}

  /** @param isolated Whether the process's variables are none of this site's, as in a test. */
  constructor(
    readonly file: string,
    given: Variables,
    readonly isolated = false,
  ) {
    this.#given = given
    this.load()
  }

  get all(): Variables {
    return this.#all
  }

  /** Reads the file, and names the variables that have changed. */
  load(): string[] {
    const before = this.#all
    const entries = [...Object.entries(readEnvFile(this.file)), ...Object.entries(this.#given)]
    const filled = entries.filter(([, value]) => value)
    for (const [name, value] of filled) this.secrets.addVariable(name, String(value))
    this.#all = Object.assign(Object.create(null), Object.fromEntries(filled))
    this.#read.clear()
    return Object.keys({ ...before, ...this.#all }).filter(
      (name) => before[name] !== this.#all[name],
    )
  }

  /** For a module, which may then put the value anywhere. */
  read(name: string): string | undefined {
    const value = this.#all[name]
    if (value && !this.#read.has(name)) this.secrets.addRead(name, String(value))
    if (value) this.#read.add(name)
    return value
  }

  /** Runs code that has no scope, such as a migration, so that `env()` finds this site. */
  enter<T>(work: () => T): T {
    return this.isolated ? entered.run(this, work) : work()
  }

  /** Makes a synchronous call into a library that would take settings from the process. */
  showToLibrary<T>(call: () => T): T {
    if (!this.isolated) return call()
    const theirs = (variables: Variables): Variables =>
      Object.fromEntries(Object.entries(variables).filter(([name]) => READ_BY_LIBRARIES.test(name)))
    const show = (variables: Variables): void => {
      for (const name of Object.keys(theirs(process.env))) delete process.env[name]
      Object.assign(process.env, variables)
    }
    const before = theirs(process.env)
    // The ORM would also read the `.env` of the working folder.
    show({ ...theirs(this.#all), MIKRO_ORM_ENV: devNull })
    try {
      return call()
    } finally {
      show(before)
    }
  }

  open(): void {
    open.add(this)
  }

  close(): void {
    open.delete(this)
  }
}

/** Those of the site whose code is running, if that can be told. */
export function currentVariables(): SiteVariables | undefined {
  const only = open.size === 1 ? [...open][0] : undefined
  return injectIfBound(SiteVariables) ?? entered.getStore() ?? only
}

export function blankSecrets(text: string): string {
  const current = currentVariables()
  return (current ? [current] : [...open]).reduce((rest, { secrets }) => secrets.blank(rest), text)
}
