import type { Container } from '../kernel/container.ts'
import type { Problem } from '../kernel/problem.ts'
import type { ReferenceKind } from '../views/compiler/facts.ts'

/** Something that `flute check` looks at. A problem whose type starts with `W_` is a warning. */
export interface Check {
  /** Whether it runs again with each of the other themes active. */
  forEveryTheme?: boolean
  run(scope: Container): Problem[] | Promise<Problem[]>
}

/** Throws a `FluteError` if a name that a template spells out stands for nothing. */
export type NameCheck = (name: string, scope: Container) => void

/** What the features of one build want checked. */
export class Checks {
  readonly all: Check[] = []
  readonly names = new Map<ReferenceKind, NameCheck>()
}
