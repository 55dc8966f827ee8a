import {
  type Container,
  describeError,
  logs,
  modules,
  ModuleServiceProvider,
  redirect,
  rep,
  route,
  router,
  widgets,
} from 'flute-cms'
import { isRouted } from '../definitions/address.ts'
import {
  DEFINE,
  type Definition,
  definitionOf,
  DEFINITIONS,
  permissionOf,
} from '../definitions/definition.ts'
import { DEFINITION_RESOURCE, Troubles } from '../definitions/resource.ts'
import { STARTS } from '../definitions/starts.ts'
import { Collection } from '../entities/collection.ts'
import { entryResource } from '../entries/resource.ts'
import { addPages } from '../pages.ts'
import { collectionWidget } from '../widget.ts'

export default class CollectionsProvider extends ModuleServiceProvider {
  readonly #working: Definition[] = []
  readonly #troubles = new Map<number, { name: string; phrase: string; cause: string }>()

  override async boot(container: Container): Promise<void> {
    container.value(Troubles, this.#troubles)
    await this.bootstrapModule()
    this.addPermission(DEFINE, 'collections.permission')
    this.addResource(DEFINITION_RESOURCE)
    // The address that people would type. It gives way to a site's own.
    router()
      .get('/admin/collections', () => redirect(route(`${DEFINITIONS}.index`)))
      .middleware(`can:admin.access,${DEFINE}`)
    for (const event of ['record.created', 'record.updated', 'record.deleted'] as const)
      this.listen(event, async ({ resource }) => {
        if (resource === DEFINITIONS) await modules().rebuild()
      })

    for (const row of await rep(Collection).findAll({ orderBy: { id: 'asc' } })) {
      try {
        await this.#add(definitionOf(row))
      } catch (error) {
        if ((error as { code?: string }).code === 'E_UNAVAILABLE') throw error
        logs('collections').error(`The collection "${row.key}" is left out.`, { error })
        this.#note(row, 'damaged', describeError(error).message)
      }
    }
    widgets().register(collectionWidget(this.#working))
    this.#addHooks()
  }

  async #add(stored: Definition): Promise<void> {
    const isHidden = stored.hasPages && (await this.#isTaken(stored.address))
    const definition = { ...stored, hasPages: stored.hasPages && !isHidden }
    this.addResource(entryResource(definition))
    this.addPermission(permissionOf(definition), definition.name)
    if (definition.hasPages) addPages(definition)
    if (isHidden) this.#note(stored, 'hidden', stored.address)
    this.#working.push(definition)
  }

  /** A module may have been switched on since the address was chosen. */
  async #isTaken(address: string): Promise<boolean> {
    return this.#working.some((each) => each.address === address) || isRouted(address)
  }

  #note({ id, name }: { id: number; name: string }, kind: string, cause: string): void {
    this.#troubles.set(id, { name, phrase: `collections.trouble.${kind}`, cause })
  }

  #addHooks(): void {
    const linked = this.#working.filter(({ hasPages, inHeader }) => hasPages && inHeader)
    if (linked.length > 0)
      this.addHook('layout.navigation', {
        name: 'collections',
        view: 'collections::nav-links',
        props: { linked },
      })
    const props = { definitions: this.#working, troubles: this.#troubles, starts: STARTS }
    const hook = (name: string, view: string): void =>
      this.addHook(name, { name: 'collections', view: `collections::admin.${view}`, props })
    hook('admin.list.actions', 'actions')
    hook('admin.record.footer', 'footer')
    if (this.#troubles.size > 0) hook('admin.dashboard', 'troubles')
  }
}
