import type { FieldOf } from '../../../fields/fields.ts'
import { HttpError } from '../../../http/http-error.ts'
import { request } from '../../../http/request.ts'
import type { RouteDeclaration } from '../../../http/routing/route.ts'
import { inject } from '../../../kernel/container.ts'
import { digest } from '../../../kernel/digest.ts'
import { Signer } from '../../../kernel/signer.ts'
import { SiteUrl } from '../../../kernel/site-url.ts'
import { can, user } from '../../auth/auth.ts'
import { permissions } from '../../permissions.ts'
import { type Candidate, candidatesWith, searchCandidates } from './targets.ts'

const LOOKUP_PATH = '/_flute/lookup'

/**
 * The right to search a resource comes with a form that has a relation to it. Its control carries
 * the resource's name, sealed for this user while they have the permissions that they have now.
 */
function purpose(): string {
  const held = permissions().flatMap(({ key }) => (can(key) ? key : []))
  return `lookup ${user()?.id ?? ''} ${digest(String(held.sort()))}`
}

export const LOOKUP_ROUTE: RouteDeclaration = {
  methods: ['GET'],
  path: LOOKUP_PATH,
  action: 'relation lookup',
  handler() {
    const resource = inject(Signer).open(purpose(), request().get('field', ''))
    if (!resource) throw new HttpError(403)
    return searchCandidates(resource, request().get('q', '').trim())
  },
}

/** What the control of a relation needs: where it searches, and the records that are chosen. */
export async function relationControl(
  { resource }: FieldOf<'relation'>,
  value: unknown,
): Promise<{ lookup: string; chosen: Candidate[] }> {
  const ids = [value ?? []].flat().map(String).filter(Boolean)
  const sealed = inject(Signer).seal(purpose(), resource)
  return {
    lookup: `${inject(SiteUrl).to(LOOKUP_PATH)}?field=${sealed}`,
    chosen: await candidatesWith(resource, ids),
  }
}
