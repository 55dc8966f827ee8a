import {
  __,
  Action,
  Computed,
  type Draft,
  type EditedPage,
  editedPage,
  HttpError,
  LiveComponent,
  Middleware,
  Prop,
  themes,
  url,
  widgets,
  z,
} from 'flute-cms'
import { Arrangement } from '../arrangement.ts'
import { questionOf } from '../clashes.ts'
import { draftView } from '../editor-view.ts'
import { historyOf } from '../history.ts'
import { draftFor, withDraft } from '../open-page.ts'
import { mayUse, nameOf, paletteOf } from '../outline.ts'
import { offersOf, publishDraft } from '../publishing.ts'

const id = z.string()
const anchor = z.string().nullable().default(null)

/** The editor's state and its actions. The page itself is in a frame, which its script redraws. */
@Middleware('can:widgets.place')
export default class PageEditor extends LiveComponent {
  @Prop() path = '/'
  /** The page is known by this, and `path` follows it. */
  @Prop() pageId = 0
  @Prop() selected = ''
  /** What the panel asks, in place of its tab. */
  @Prop() asking: '' | 'review' | 'clashes' = ''
  /** The keys of the changes to publish, and the side that was chosen in each clash. */
  @Prop({ writable: true }) ticked: string[] = []
  @Prop() choices: Record<string, 'mine' | 'theirs'> = {}
  /** It changes when the draft has, behind the back of the settings form, which then starts afresh. */
  @Prop() epoch = 0
  /** `edit`, `draft`, `guest`, or the id of a revision. */
  @Prop({ writable: true }) mode = 'edit'
  @Prop({ writable: true }) tab = 'add'
  @Prop({ writable: true }) search = ''
  /** The layout that new widgets go into; the page's own unless chosen. */
  @Prop({ writable: true }) scope = ''
  /** Where the selected placement is. */
  @Prop({ writable: true }) place = { region: '', width: 12, layer: 0 }

  static override listeners = { 'editor.changed': 'refresh' }

  @Computed()
  get edited(): Promise<EditedPage | undefined> {
    return editedPage(this.pageId)
  }

  @Computed()
  get scopes(): Promise<EditedPage['scopes']> {
    return this.edited.then((edited) => edited?.scopes ?? [{ target: 'site' }])
  }

  override async mount(): Promise<void> {
    this.pageId = (await editedPage(this.path))?.id ?? 0
  }

  override async beforeRender(): Promise<void> {
    this.forget()
    this.path = (await this.edited)?.path ?? this.path
  }

  override async updated(name: string): Promise<void> {
    if (name === 'tab') this.selected = ''
    const { selected, place } = this
    if (!selected) return
    if (name === 'place.region') await this.move(selected, place.region, null)
    if (name === 'place.width')
      await this.resize(selected, Math.min(12, Math.max(1, Math.round(place.width))))
    if (name === 'place.layer' && (await this.scopes)[place.layer])
      await this.#edit((all) => all.transfer(selected, place.layer))
  }

  @Action(id)
  select(placement: string): void {
    Object.assign(this, { selected: placement, asking: '' })
  }

  @Action(z.string(), z.string().default('main'), anchor)
  async add(name: string, region: string, before: string | null): Promise<void> {
    const widget = widgets().find(name)
    if (!widget) throw new HttpError(410, __('editor.missing'))
    if (!mayUse(widget)) throw new HttpError(403, __('editor.locked'))
    await this.#assertRegion(region)
    const placement = widgets().newPlacement(name, await widget.sample())
    await this.#edit((all, scope) => all.put(placement, scope, region, before))
    Object.assign(this, { selected: placement.id, search: '', mode: 'edit', asking: '' })
  }

  @Action(id, z.string(), anchor)
  async move(placement: string, region: string, before: string | null): Promise<void> {
    await this.#assertRegion(region)
    this.#follow(
      placement,
      await this.#edit((all, scope) => all.move(placement, region, before, scope)),
    )
  }

  @Action(id, z.literal([1, -1]))
  async step(placement: string, by: 1 | -1): Promise<void> {
    const regions = (await themes().regions()).map(({ name }) => name)
    this.#follow(
      placement,
      await this.#edit((all, scope) => all.step(placement, by, regions, scope)),
    )
  }

  @Action(id, z.int().min(1).max(12))
  async resize(placement: string, width: number): Promise<void> {
    this.#follow(placement, await this.#edit((all, scope) => all.resize(placement, width, scope)))
  }

  @Action(id)
  async duplicate(placement: string): Promise<void> {
    this.selected = await this.#edit((all) => {
      const widget = widgets().find(all.find(placement).placement.widget)
      if (!widget || !mayUse(widget))
        throw new HttpError(403, __(widget ? 'editor.locked' : 'editor.missing'))
      return all.duplicate(placement)
    })
  }

  @Action(id)
  async remove(placement: string): Promise<void> {
    await this.#edit((all) => all.find(placement).layout.remove(placement))
    this.toast(__('editor.removed'), 'info')
  }

  /** Hides or shows, in one region, the widgets of the wider layouts. */
  @Action(z.string(), z.boolean())
  async replace(region: string, replaces: boolean): Promise<void> {
    await this.#assertRegion(region)
    await this.#edit((all, scope) =>
      all.layouts[scope]!.setMode(region, replaces ? 'replace' : 'add'),
    )
  }

  @Action(z.enum(['undo', 'redo', 'discard']))
  async revert(how: 'undo' | 'redo' | 'discard'): Promise<void> {
    await withDraft(this.pageId, (draft) => draft[how]())
    this.epoch++
  }

  /** @param before Restores the revision's layout as it was until then. */
  @Action(z.int().min(1).max(1e9), z.boolean().default(false))
  async restore(revisionId: number, before: boolean): Promise<void> {
    const leftAlone = await withDraft(this.pageId, async (draft) => {
      // Combined afterwards, their changes would undo a part of the restoring.
      if (!(await this.#combine(draft))) return undefined
      const unrestorable = await draft.unrestorable(revisionId, before)
      await draft.restore(revisionId, before)
      return unrestorable
    })
    if (!leftAlone) return this.toast(__('editor.clash.first'), 'warning')
    if (leftAlone.length > 0)
      this.flash(__('editor.left_alone', { names: leftAlone.map(nameOf).join(', ') }), 'warning')
    this.mode = 'edit'
    this.toast(__('editor.restored'))
  }

  @Action()
  async merge(): Promise<void> {
    if (await withDraft(this.pageId, (draft) => this.#combine(draft)))
      this.toast(__('editor.merged'))
  }

  @Action(z.string().max(64), z.enum(['mine', 'theirs']))
  choose(clash: string, side: 'mine' | 'theirs'): Promise<void> {
    this.choices = { ...this.choices, [clash]: side }
    return this.merge()
  }

  /** The settings were closed while the field with this label held something that could not be saved. */
  @Action(z.string())
  dropped(label: string): void {
    this.flash(__('editor.dropped', { label }), 'warning')
  }

  /** @param settled False while a field of the settings holds something that could not be saved. */
  @Action(z.boolean().default(true))
  async publish(settled: boolean): Promise<void> {
    if (!settled) return this.toast(__('editor.mend_first'), 'warning')
    await this.#publish()
  }

  @Action()
  publishTicked(): Promise<void> {
    return this.#publish(this.ticked)
  }

  override async viewData(): Promise<object> {
    const [edited, scopes] = [await this.edited, await this.scopes]
    const draft = draftFor({ scopes })
    const [state, scope] = [await draft.read(), this.#scopeAmong(scopes)]
    const shown = await draftView(
      state,
      { scopes, page: edited?.page ?? null },
      scope,
      this.selected,
    )
    const { chosen } = shown
    if (chosen) this.place = { region: chosen.region, width: chosen.width, layer: chosen.layer }
    else {
      if (state.layers.some(({ layout }) => layout.find(this.selected)))
        this.flash(__('editor.out_of_sight'), 'info')
      this.selected = ''
    }
    if (edited) this.scope = scopes[scope]!.target

    const offers = edited && this.asking === 'review' ? await offersOf(draft, edited) : []
    const clashes = edited && this.asking === 'clashes' ? await this.#unsettled(draft) : []
    if (offers.length + clashes.length === 0) this.asking = ''
    return {
      ...shown,
      ...(edited && this.tab === 'history'
        ? await historyOf(edited)
        : { revisions: [], beginnings: [] }),
      gone: !edited,
      hidden: edited?.hidden,
      replaced: edited?.replaced,
      offers,
      questions: await Promise.all(clashes.map((clash) => questionOf(clash, edited!))),
      palette: paletteOf(this.search),
      address: url(encodeURI(this.path)),
    }
  }

  async #publish(chosen?: string[]): Promise<void> {
    if (!(await this.edited)) return this.toast(__('editor.page_gone.refused'), 'warning')
    const outcome = await withDraft(this.pageId, (draft, page) => publishDraft(draft, page, chosen))
    if (outcome.result === 'ask')
      return void Object.assign(this, { asking: 'review', ticked: outcome.suggested, selected: '' })
    this.asking = ''
    this.toast(__(`editor.${outcome.result}`), 'samples' in outcome ? 'success' : 'warning')
    if ('samples' in outcome && outcome.samples.length > 0)
      this.toast(__('editor.samples', { names: outcome.samples.join(', ') }), 'warning')
  }

  /** Takes in what others have published, unless the admin has first to choose. */
  async #combine(draft: Draft): Promise<boolean> {
    if ((await this.#unsettled(draft)).length > 0) {
      Object.assign(this, { asking: 'clashes', selected: '' })
      return false
    }
    await draft.merge(this.choices)
    Object.assign(this, { asking: '', choices: {}, epoch: this.epoch + 1 })
    return true
  }

  async #unsettled(draft: Draft): ReturnType<Draft['clashes']> {
    return (await draft.clashes()).filter(({ key }) => !Object.hasOwn(this.choices, key))
  }

  #scopeAmong(scopes: EditedPage['scopes']): number {
    const index = scopes.findIndex(({ target }) => target === this.scope)
    return index < 0 ? scopes.length - 1 : index
  }

  #edit<T>(change: (all: Arrangement, scope: number) => T): Promise<T> {
    return withDraft(this.pageId, (draft, { page, scopes }) =>
      draft.edit((all) => change(new Arrangement(all, !page), this.#scopeAmong(scopes))),
    )
  }

  /** The page's content gets an id of its own when it is first placed. */
  #follow(before: string, after: string): void {
    if (this.selected === before) this.selected = after
  }

  async #assertRegion(region: string): Promise<void> {
    if (!(await themes().regions()).some(({ name }) => name === region))
      throw new HttpError(409, __('editor.absent_region'))
  }
}
