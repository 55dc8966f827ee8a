import { can, localPath, request, route } from 'flute-cms'

/** The page of this site that the visitor was on the way to. */
export const nextPage = (): string | undefined => localPath(request().get('next'))

/** Where to go once signed in. */
export const onward = (): string =>
  nextPage() ?? route(can('admin.access') ? 'admin.dashboard' : 'home')

/** The address of a step of signing in, which remembers where the visitor was going. */
export const stepAt = (name: string): string => route(name, { next: nextPage() })
