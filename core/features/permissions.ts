import { inject } from '../kernel/container.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'

export interface Permission {
  key: string
  /** A phrase key, or plain text. */
  label: string
  owner: string
  /** Whether it is safe in the hands of anyone who registers. */
  forMembers?: boolean
}

/** The permissions that the modules of one build declare, for roles to hold. */
export class Permissions extends Registry<Permission> {
  constructor(names: Names) {
    super(names, 'permission')
  }
}

/** The permissions that the enabled modules declare. */
export function permissions(): Permission[] {
  return inject(Permissions).values()
}
