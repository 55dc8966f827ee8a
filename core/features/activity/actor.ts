import { type Container, injectIfBound, Token } from '../../kernel/container.ts'

/** Who is doing what is being done, and by what way. */
export interface Actor {
  /** `site` is a job, a timer or a provider. */
  via: 'web' | 'token' | 'command' | 'site'
  person?: string
  email?: string
  /** The IP address. */
  address?: string
  /** The name of the API token. */
  token?: string
}

/** Null where nothing is to be logged. */
export const CurrentActor = new Token<Actor | null>('CurrentActor')

export const COMMAND: Actor = { via: 'command' }

/** For work that goes on in a scope of another build. Only a command starts outside any scope. */
export function keepingActor<T>(work: () => T): (scope: Container) => T {
  const actor = injectIfBound(CurrentActor)
  return (scope) => scope.value(CurrentActor, actor === undefined ? COMMAND : actor).run(work)
}
