import { rep } from '../../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import { HttpError } from '../../../http/http-error.ts'
import { user } from '../../auth/auth.ts'
import type { Placement } from '../../widgets/placement.ts'
import { changesBetween, type LayoutChange, withChanges } from '../layout-changes.ts'
import { type Layout, type LayoutTarget, normalTarget } from '../layout-document.ts'
import { type DraftHistory, FRESH, LayoutDraft } from '../layout-entities.ts'
import { layouts, namesOf } from '../layouts.ts'
import type { LayoutClash } from '../merge-layouts.ts'
import { restoredLayouts } from '../publications.ts'
import { withTiedChanges } from '../section-ties.ts'
import {
  basesOf,
  copiesOf,
  type DraftLayer,
  isBehind,
  isChanged,
  lastPublisherOf,
  noHistory,
  openLayers,
  publishedOf,
  sameDocument,
  storeLayer,
} from './draft-layers.ts'
import { noteOrigins, NOWHERE, type Operation, RESTORED } from './origins.ts'
import { rebase } from './rebase.ts'
import { packHistory } from './stored-history.ts'
import { recordStep, travel } from './undo-steps.ts'
import { assertPermitted } from './widget-permissions.ts'

/** One of the layouts that apply to a page, as a draft has it. */
export interface Layer {
  target: LayoutTarget
  layout: Layout
  /** Whether it differs from the revision that the draft started from. */
  changed: boolean
  /** Set if someone has published since the draft started. */
  overtakenBy?: string
}

/** Something that publishing would change. */
export interface DraftChange extends Omit<LayoutChange, 'layers'> {
  /** The layouts that it touches: two for a widget that went from the first to the second. */
  targets: LayoutTarget[]
  /** False for a change to a shared layout that was made on another page, or by `restore()`. */
  madeHere: boolean
  /** True for a change to a shared layout that `restore()` made. */
  restored: boolean
}

type Choices = Record<string, 'mine' | 'theirs'>

const changesOf = (layers: DraftLayer[]): LayoutChange[] =>
  changesBetween(basesOf(layers), copiesOf(layers))

/**
 * One admin's unpublished changes to the layouts of a page. Each method is one transaction on what
 * is stored, so two tabs see the same draft. Whatever would add, change or spread a widget whose
 * permission the admin lacks is a 403.
 */
export class Draft {
  readonly #targets: LayoutTarget[]
  readonly #author: number

  /** @internal */
  constructor(targets: LayoutTarget[], author: number) {
    this.#targets = targets
    this.#author = author
  }

  /** The layouts, the widest first, and what can be done with them. */
  async read(): Promise<{ layers: Layer[]; canUndo: boolean; canRedo: boolean; others: string[] }> {
    const all = await openLayers(this.#targets, this.#author)
    const own = this.#own(all)
    const theirs = await rep(LayoutDraft).find(
      {
        layoutId: own.flatMap(({ layoutId }) => layoutId ?? []),
        authorId: { $ne: this.#author },
        changed: true,
      },
      { ...FRESH, fields: ['authorId'] },
    )
    const linkedBehind = all.slice(own.length).find(isBehind)
    const layers: Layer[] = []
    for (const layer of own) {
      const changed = isChanged(layer)
      const behind = isBehind(layer) ? layer : changed ? linkedBehind : undefined
      const overtakenBy = behind && (await lastPublisherOf(behind))
      layers.push({ target: layer.target, layout: layer.layout, changed, overtakenBy })
    }
    return {
      layers,
      canUndo: own.some(({ history }) => history.undo.length > 0),
      canRedo: own.some(({ history }) => history.redo.length > 0),
      others: [...(await namesOf(theirs.map(({ authorId }) => authorId))).values()],
    }
  }

  /** What publishing would change, widget by widget. */
  async changes(): Promise<DraftChange[]> {
    const all = await openLayers(this.#targets, this.#author)
    const page = this.#own(all).at(-1)
    return this.#ownChanges(all).map(({ layers, ...change }) => {
      const touched = layers.map((index) => all[index]!)
      const isFromHere = (layer: DraftLayer): boolean =>
        layer === page || (layer.origins[change.key] ?? NOWHERE) === page?.layoutId
      return {
        ...change,
        targets: touched.map(({ target }) => target),
        madeHere: touched.every(isFromHere),
        restored: touched.some((layer) => layer !== page && layer.origins[change.key] === RESTORED),
      }
    })
  }

  /** What the draft and others have both changed, for which `merge()` takes choices. */
  async clashes(): Promise<LayoutClash[]> {
    return rebase(await openLayers(this.#targets, this.#author))
  }

  /**
   * Changes the layouts, as one step to undo.
   * @param run Edits that follow each other under one such name are undone together, as typing is.
   */
  edit<T>(change: (layouts: Layout[]) => T | Promise<T>, run?: string): Promise<T> {
    return this.#change(async (layers) => {
      const before = copiesOf(layers)
      const result = await change(this.#own(layers).map(({ layout }) => layout))
      recordStep(layers, before, run)
      return result
    })
  }

  undo(): Promise<void> {
    return this.#travel('undo')
  }

  redo(): Promise<void> {
    return this.#travel('redo')
  }

  /** Goes back to what is published, as a step that can be undone. */
  discard(): Promise<void> {
    return this.#change(async (layers) => {
      rebase(layers)
      const before = copiesOf(layers)
      const kept = changesOf(layers).filter((change) => !this.#touches(change))
      const keys = kept.map(({ key }) => key)
      for (const [index, layout] of withChanges(basesOf(layers), before, keys).entries())
        layers[index]!.layout = layout
      recordStep(layers, before)
    })
  }

  /**
   * Makes a revision the draft, with whatever was published together with it.
   * @param before Takes the revision's layout as it was until then.
   */
  restore(revisionId: number, before = false): Promise<void> {
    return this.#change(async (layers) => {
      const earlier = copiesOf(layers)
      const restored = await restoredLayouts(
        this.#targets,
        earlier.slice(0, this.#targets.length),
        revisionId,
        before,
      )
      if (!restored) throw new HttpError(404)
      for (const [index, layout] of restored.layouts.entries()) layers[index]!.layout = layout
      recordStep(layers, earlier)
    }, 'restore')
  }

  /** The widgets that `restore()` would leave as they are, because they have changed pages since. */
  async unrestorable(revisionId: number, before = false): Promise<Placement[]> {
    const present = copiesOf(this.#own(await openLayers(this.#targets, this.#author)))
    return (await restoredLayouts(this.#targets, present, revisionId, before))?.leftAlone ?? []
  }

  /**
   * Takes in what others have published. It gives the placements that both had changed.
   * @param choices By the keys of `clashes()`. Without one, the draft's value stays.
   */
  merge(choices: Choices = {}): Promise<Placement[]> {
    return this.#change(async (layers) => [
      ...new Set(rebase(layers, choices).map(({ placement }) => placement)),
    ])
  }

  /**
   * Publishes the changes all at once. It gives false, and does nothing, if the draft must be merged first.
   * @param only Keys of `changes()`. The others stay in the draft, unless a widget would fall out of its section.
   */
  publish(only?: string[]): Promise<boolean> {
    return this.#change(async (layers) => {
      if (layers.some(isBehind)) return false
      const offered = this.#ownChanges(layers).map(({ key }) => key)
      const chosen = offered.filter((key) => only?.includes(key) ?? true)
      const keys = withTiedChanges(basesOf(layers), copiesOf(layers), chosen)
      const wanted = withChanges(basesOf(layers), copiesOf(layers), keys)
      assertPermitted(wanted, publishedOf(layers))
      const publication = layouts().asOnePublication()
      for (const [index, layer] of layers.entries()) {
        const layout = wanted[index]!
        layer.history = noHistory()
        if (sameDocument(layout, layer.base.layout)) continue
        await publication.publish(layer.target, ({ document }) =>
          Object.assign(document, layout.document),
        )
        layer.base = layer.published = { revision: layer.base.revision + 1, layout }
      }
      return true
    })
  }

  #own(layers: DraftLayer[]): DraftLayer[] {
    return layers.slice(0, this.#targets.length)
  }

  #touches({ layers }: LayoutChange): boolean {
    return layers.some((index) => index < this.#targets.length)
  }

  #ownChanges(layers: DraftLayer[]): LayoutChange[] {
    return changesOf(layers).filter((change) => this.#touches(change))
  }

  #travel(from: keyof DraftHistory): Promise<void> {
    return this.#change(async (layers) => travel(this.#own(layers), layers, from), 'travel')
  }

  /** Every change to a draft passes here. */
  #change<T>(
    work: (layers: DraftLayer[]) => Promise<T>,
    operation: Operation = 'edit',
  ): Promise<T> {
    return transaction(async () => {
      const layers = await openLayers(this.#targets, this.#author, operation === 'travel')
      const stateOf = ({ layout, history, base, origins }: DraftLayer): string =>
        JSON.stringify([layout, packHistory(history), base.revision, origins])
      const states = layers.map(stateOf)
      const [before, bases, earlier] = [copiesOf(layers), basesOf(layers), changesOf(layers)]
      const result = await work(layers)
      assertPermitted(copiesOf(layers), before, bases, publishedOf(layers))
      await this.#noteOrigins(layers, earlier, operation)
      for (const [index, layer] of layers.entries())
        if (stateOf(layer) !== states[index]) await storeLayer(layer, this.#author)
      return result
    }, OWN_WRITES)
  }

  async #noteOrigins(
    layers: DraftLayer[],
    before: LayoutChange[],
    operation: Operation,
  ): Promise<void> {
    const after = changesOf(layers)
    const page = this.#own(layers).at(-1)!
    if (after.length > 0) page.layoutId ??= await layouts().identify(page.target)
    noteOrigins(layers, { operation, page: page.layoutId ?? NOWHERE, before, after })
  }
}

/**
 * The signed-in user's draft of some layouts, given from the widest to the narrowest.
 * @example await draftOf(['site']).edit(([site]) => site.add('footer', { widget: 'text' }))
 */
export function draftOf(targets: LayoutTarget[]): Draft {
  const author = user()
  if (!author) throw new HttpError(401)
  return new Draft(targets.map(normalTarget), author.id)
}
