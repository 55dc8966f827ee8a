import { __, Action, type Draft, editedPage, Middleware, Prop, url, z } from 'flute-cms'
import { ArrangingComponent } from '../arranging-component.ts'
import { questionOf } from '../clashes.ts'
import { draftView } from '../editor-view.ts'
import { historyOf } from '../history.ts'
import { draftFor, withDraft } from '../open-page.ts'
import { nameOf, paletteOf } from '../outline.ts'
import { offersOf, publishDraft } from '../publishing.ts'
import { sectionKinds } from '../section-choices.ts'

/** The editor's state and its actions. The page itself is in a frame, which its script redraws. */
@Middleware('can:widgets.place')
export default class PageEditor extends ArrangingComponent {
  @Prop() path = '/'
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
  /** The column that the palette adds to, if one has been chosen. */
  @Prop() aimed = { section: '', column: 0 }

  static override listeners = { 'editor.changed': 'refresh' }

  override async mount(): Promise<void> {
    this.pageId = (await editedPage(this.path))?.id ?? 0
  }

  override async beforeRender(): Promise<void> {
    this.forget()
    this.path = (await this.edited)?.path ?? this.path
  }

  override async updated(name: string): Promise<void> {
    if (name === 'tab') this.selected = ''
    await super.updated(name)
  }

  @Action(z.string())
  select(placement: string): void {
    Object.assign(this, { selected: placement, asking: '', aimed: { section: '', column: 0 } })
  }

  /** Opens the palette, to add a widget to a column. */
  @Action(z.string(), z.int().min(0).max(3))
  aim(section: string, column: number): void {
    this.select('')
    Object.assign(this, { aimed: { section, column }, tab: 'add', search: '' })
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
    const [state, scope] = [await draft.read(), this.scopeAmong(scopes)]
    const shown = await draftView(
      state,
      { scopes, page: edited?.page ?? null },
      scope,
      this.selected,
    )
    const { chosen } = shown
    if (chosen) {
      const { region, width, layer, within } = chosen
      const column = within ? `${within.column} ${within.section}` : ''
      this.place = { region, width, layer, column }
    } else {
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
      questions: await Promise.all(
        clashes.map((clash) => questionOf(clash, edited!, shown.entries)),
      ),
      sectionKinds: sectionKinds(this.search),
      palette: paletteOf(this.search),
      address: url(encodeURI(this.path)),
    }
  }

  protected showAdded(placement: string): void {
    this.select(placement)
    Object.assign(this, { search: '', mode: 'edit' })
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
}
