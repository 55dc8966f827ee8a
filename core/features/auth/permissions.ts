import { inject } from '../../kernel/container.ts'
import { conflict } from '../../kernel/errors.ts'

export interface Permission {
  key: string
  /** A phrase key, or plain text. */
  label: string
  owner: string
}

/** The permissions that the modules of one build declare, for roles to hold. */
export class Permissions {
  readonly declared = new Map<string, Permission>()

  add(permission: Permission): void {
    const first = this.declared.get(permission.key)
    if (first) throw conflict(`the permission "${permission.key}"`, first.owner, permission.owner)
    this.declared.set(permission.key, permission)
  }
}

/** The permissions that the enabled modules declare. */
export function permissions(): Permission[] {
  return [...inject(Permissions).declared.values()]
}
