import type { Node } from 'estree'
import { distance } from 'fastest-levenshtein'
import type { FluteError } from '../../kernel/errors.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { kindOf, kindsOfPlace, type OwnPackage } from './kinds.ts'
import type { Project } from './project.ts'
import { parentOf, type Source } from './source.ts'
import {
  type ClassNode,
  isAssigned,
  isFunction,
  type Member,
  membersOf,
  mistakeAt,
  nameOf,
  stringOf,
} from './syntax.ts'

const COMPONENT = { own: ['cacheKey', 'provide', 'mount', 'render'], static: ['props', 'cache'] }
const LIVE = {
  own: [
    ...COMPONENT.own,
    ...['hydrated', 'updated', 'beforeRender', 'viewData', 'placeholder', 'validate'],
    ...['props', 'queryString', 'listeners'],
  ],
  static: [...COMPONENT.static, 'listeners', 'queryString'],
}
/** What Flute reads of a subclass of each of its classes. */
export const READ: Record<string, { own: string[]; static: string[] } | undefined> = {
  Component: COMPONENT,
  LiveComponent: LIVE,
  FormComponent: {
    ...LIVE,
    own: [...LIVE.own, 'fields', 'load', 'store', 'subject', 'submitLabel', 'savedMessage'],
  },
  ModuleServiceProvider: { own: ['register', 'boot', 'shutdown', 'extensions'], static: [] },
  AbstractThemeLoader: { own: ['register'], static: [] },
  Migration: { own: ['up', 'down'], static: [] },
}
const WIDGET = [
  ...['name', 'title', 'description', 'category', 'icon', 'width', 'permission', 'cache'],
  ...['settings', 'sample', 'version', 'migrate', 'render'],
]
/** Livewire's hooks for one property, and React's life cycle. */
const FAMILY = /^(updated|updating|hydrate|dehydrate|componentDid|componentWill)(?=[A-Z])/

/** Finds the members of a package's classes and widgets that neither Flute nor its own code reads. */
export class IgnoredMembers {
  readonly #project: Project
  readonly #own: OwnPackage

  constructor(project: Project, own: OwnPackage) {
    this.#project = project
    this.#own = own
  }

  in(source: Source): FluteError[] {
    return [
      ...source
        .all('ClassDeclaration', 'ClassExpression')
        .flatMap((type) => this.#ofClass(type, source)),
      ...this.#assigned(source),
      ...this.#ofWidgets(source),
    ]
  }

  #ofClass(type: ClassNode, source: Source): FluteError[] {
    const kind = kindOf(this.#project, type)
    if (!kind) return []
    const read = READ[this.#project.baseOf(type) ?? ''] ?? { own: [], static: [] }
    const hintFor = (member: Member, name: string): string | undefined => {
      const [right, other] = member.static ? [read.static, read.own] : [read.own, read.static]
      if (right.includes(name)) return undefined
      if (other.includes(name))
        return member.static ? 'Take "static" away.' : `Write static ${name} = ….`
      const family = FAMILY.exec(name)?.[1]
      // Any field of a component may be a prop, so only its methods can be near misses.
      const mayBeHook = member.static || member.type === 'MethodDefinition' || kind !== 'component'
      const meant = mayBeHook && right.find((each) => isSlipFor(name, each))
      return (
        fluteSpelling('member', `${kind}.${family ? `${family}*` : name}`) ??
        (meant ? `Did you mean "${meant}"?` : undefined)
      )
    }
    return membersOf(type).flatMap((member) => {
      const name = nameOf(member)
      const hint = name && source.decoratorsOf(member).length === 0 && hintFor(member, name)
      return hint && !this.#isUsed(name) ? ignored(member.key, name, kind, hint) : []
    })
  }

  /** As in `Badge.propTypes = …`. */
  #assigned(source: Source): FluteError[] {
    const mayHoldComponents =
      source.file.endsWith('x') || kindsOfPlace(this.#own, source.file).includes('component')
    return source.all('AssignmentExpression').flatMap(({ left }) => {
      if (left.type !== 'MemberExpression' || left.object.type !== 'Identifier') return []
      const [name = '', value] = [nameOf(left), this.#project.valueOf(left.object)]
      const hint =
        isFunction(value) && mayHoldComponents
          ? fluteSpelling('member', `function.${name}`)
          : kindOf(this.#project, value) === 'component' &&
            fluteSpelling('member', `component.${name}`)
      return hint && !this.#isUsed(name) ? ignored(left.property, name, 'component', hint) : []
    })
  }

  #ofWidgets(source: Source): FluteError[] {
    return source.all('CallExpression').flatMap((call) => {
      if (this.#project.fluteName(call.callee) !== 'defineWidget') return []
      const definition = this.#project.valueOf(call.arguments[0])
      if (definition?.type !== 'ObjectExpression') return []
      return definition.properties.flatMap((property) => {
        const name = nameOf(property)
        if (!name || WIDGET.includes(name) || reads(source, name)) return []
        const hint = fluteSpelling('member', `widget.${name}`) ?? didYouMean(name, WIDGET)
        return hint ? ignored(property, name, 'widget', hint) : []
      })
    })
  }

  #isUsed(name: string): boolean {
    const { files } = this.#own
    const sources = files.flatMap((file) => this.#project.sources.get(file) ?? [])
    if (sources.some((source) => reads(source, name))) return true
    return new RegExp(`(?<![@\\w/<-])${name.replace(/\W/g, '\\$&')}(?![\\w-])`).test(
      this.#own.templates(),
    )
  }
}

function reads(source: Source, name: string): boolean {
  return source.all('MemberExpression', 'Property', 'Literal').some((node) => {
    if (node.type === 'Literal') return stringOf(node) === name
    if (nameOf(node) !== name) return false
    return node.type === 'Property' ? parentOf(node)!.type === 'ObjectPattern' : !isAssigned(node)
  })
}

/** One wrong letter, two letters swapped, or another case. `count` is no slip for `mount`. */
function isSlipFor(written: string, real: string): boolean {
  const [a, b] = [written, real].map((name) => name.toLowerCase().replaceAll('_', '')) as [
    string,
    string,
  ]
  const isShuffled = [...a].sort().join() === [...b].sort().join()
  return a[0] === b[0] && distance(a, b) <= (isShuffled ? 2 : 1)
}

const ignored = (node: Node, name: string, kind: string, hint: string): FluteError =>
  mistakeAt(node, 'W_MEMBER', `Flute ignores "${name}" on a ${kind}.`, hint)
