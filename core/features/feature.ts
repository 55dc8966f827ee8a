import type { Storage } from '../database/storage.ts'
import type { Container } from '../kernel/container.ts'
import type { Registrar } from './registrar.ts'

/** One thing that Flute does, with all of its parts. `app/features.ts` lists them. */
export interface Feature extends Storage {
  /** Binds its services, and adds its parts to a build. It runs before any module does. */
  register?(add: Registrar, container: Container): void
  /** Runs when every module has booted. */
  finish?(add: Registrar, container: Container): void
}
