import path from 'node:path'
import { kebabCase } from 'change-case'
import { EntitySchema } from '../../../../core/database/orm.ts'
import { resources } from '../../../../core/features/records/resources.ts'
import { CodeLoader } from '../../../../core/kernel/code-loader.ts'
import { FluteError } from '../../../../core/kernel/errors.ts'
import { didYouMean } from '../../../../core/kernel/nearest.ts'
import { type ModuleCatalog, readModules } from '../../../../core/modules/manifest.ts'
import { keyFrom } from '../../../generator.ts'
import type { Invocation } from '../../../invocation.ts'
import type { FieldSpec, Target } from './field-kinds.ts'
import { namesOf, pluralize, type ResourceNames } from './names.ts'

type OwnEntity = NonNullable<Target['entity']> & { className: string }

/** A resource that some module has. */
interface Known {
  name: string
  className: string
  module: string
}

const classNameOf = (entity: unknown): string =>
  entity instanceof EntitySchema ? entity.meta.className : String(entity)

/** Finds what relations lead to, and notes what has to be made or depended on for them. */
export class Targets {
  /** The resources that no module has yet. */
  readonly missing = new Map<string, ResourceNames>()
  readonly modules = new Set<string>()
  readonly #own: ResourceNames
  readonly #invocation: Invocation
  readonly #catalog: ModuleCatalog
  readonly #code: CodeLoader

  constructor(own: ResourceNames, invocation: Invocation) {
    this.#own = own
    this.#invocation = invocation
    this.#catalog = readModules(invocation.root)
    this.#code = new CodeLoader([...this.#catalog.values()].map(({ folder }) => folder))
  }

  async of({ name, target }: FieldSpec): Promise<Target> {
    if (target === this.#own.resource) return { resource: target }
    if (target?.includes('.')) return this.#named(target)
    const word = target ? keyFrom(target, { reserved: false }) : kebabCase(name)
    const names = namesOf(
      this.#own.module,
      word.replace(/[^-]+$/, (last) => pluralize().singular(last)),
    )
    if (names.resource === this.#own.resource) return { resource: names.resource }

    const entity = (await this.#entities()).find(
      ({ variable, className }) => variable === names.variable || className === names.entity,
    )
    if (entity) {
      const known = await this.#find(
        names.module,
        ({ className }) => className === entity.className,
      )
      return { resource: known?.name, entity }
    }
    this.missing.set(names.resource, names)
    const { resource, variable, one } = names
    return { resource, entity: { variable, file: `${one}.ts`, key: 'id', title: 'name' } }
  }

  async #named(resource: string): Promise<Target> {
    const known = await this.#find(resource.split('.')[0]!, ({ name }) => name === resource)
    if (!known) {
      const names = (await this.#running()).map(({ name }) => name)
      throw new FluteError(
        'E_RESOURCE',
        `There is no resource "${resource}", so nothing was written.`,
        {
          hint: didYouMean(resource, names) ?? `The enabled modules have ${names.join(', ')}.`,
        },
      )
    }
    if (known.module !== this.#own.module && this.#catalog.has(known.module))
      this.modules.add(known.module)
    const entity = (await this.#entities()).find(({ className }) => className === known.className)
    return { resource, entity }
  }

  /** A module that is not installed has only its files to go by, and one that is may define a resource anywhere. */
  async #find(module: string, fits: (known: Known) => boolean): Promise<Known | undefined> {
    const written = (await this.#exportsOf(module, 'resources')).flatMap(({ value }) => {
      const { name, entity } = Object(value)
      return name && entity ? { name, className: classNameOf(entity), module } : []
    })
    return written.find(fits) ?? (await this.#running()).find(fits)
  }

  #running(): Promise<Known[]> {
    return this.#invocation.inSite(() =>
      [...resources().values()].map(({ name, entity }) => ({
        name,
        className: classNameOf(entity),
        module: name.split('.')[0]!,
      })),
    )
  }

  async #entities(): Promise<OwnEntity[]> {
    return (await this.#exportsOf(this.#own.module, 'entities')).flatMap(
      ({ file, variable, value }) => {
        if (!(value instanceof EntitySchema) || variable === 'default') return []
        const { className, properties } = value.meta
        const key = Object.keys(properties).find((name) => properties[name]!.primary) ?? 'id'
        const title = ['name', 'title', 'label'].find((name) => name in properties) ?? key
        return { variable, file, className, key, title }
      },
    )
  }

  async #exportsOf(
    module: string,
    kind: string,
  ): Promise<{ file: string; variable: string; value: unknown }[]> {
    const root = this.#catalog.get(module)?.folder
    if (!root) return []
    const folder = path.join(root, kind)
    return (await this.#code.importAll(folder)).flatMap(({ file, exports }) =>
      Object.entries(exports).map(([variable, value]) => ({
        file: path.relative(folder, file).replaceAll(path.sep, '/'),
        variable,
        value,
      })),
    )
  }
}
