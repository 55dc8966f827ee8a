import { hash } from 'node:crypto'
import {
  __,
  Action,
  Computed,
  type Draft,
  draftOf,
  HttpError,
  type LayoutTarget,
  layouts,
  LiveComponent,
  Middleware,
  pages,
  Prop,
  themes,
  transaction,
  url,
  widgets,
  z,
} from 'flute-cms'
import { Arrangement } from '../arrangement.ts'
import { historyOf } from '../history.ts'
import { mayUse, outlineOf, paletteOf } from '../outline.ts'
import { withSampleText } from '../samples.ts'

const id = z.string()
const anchor = z.string().nullable().default(null)

/** The editor's state and its actions. The page itself is in a frame, which its script redraws. */
@Middleware('can:widgets.place')
export default class PageEditor extends LiveComponent {
  @Prop() path = '/'
  @Prop() selected = ''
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
  get scopes(): Promise<{ target: LayoutTarget; label?: string }[]> {
    return pages().layoutsAt(this.path)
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
    this.selected = placement
  }

  @Action(z.string(), z.string().default('main'), anchor)
  async add(name: string, region: string, before: string | null): Promise<void> {
    const widget = widgets().find(name)
    if (!widget) throw new HttpError(410, __('editor.missing'))
    if (!mayUse(widget)) throw new HttpError(403, __('editor.locked'))
    await this.#assertRegion(region)
    const placement = widgets().newPlacement(name, await widget.sample())
    await this.#edit((all, scope) => all.put(placement, scope, region, before))
    Object.assign(this, { selected: placement.id, search: '', mode: 'edit' })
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
    await (await this.#draft())[how]()
    this.epoch++
  }

  @Action(z.int().min(1).max(1e9))
  async restore(revisionId: number): Promise<void> {
    const revision = await layouts().revision(revisionId)
    const layer = (await this.scopes).findIndex(({ target }) => target === revision?.target)
    if (layer < 0) throw new HttpError(404)
    await this.#edit((all) => all.restore(layer, revision!.layout))
    Object.assign(this, { mode: 'edit', epoch: this.epoch + 1 })
    this.toast(__('editor.restored'))
  }

  @Action()
  async merge(): Promise<void> {
    const clashes = await (await this.#draft()).merge()
    const names = clashes
      .map(({ widget }) => __(widgets().find(widget)?.title ?? widget))
      .join(', ')
    if (names) this.flash(__('editor.merged_clashes', { names }), 'warning')
    else this.toast(__('editor.merged'))
    this.epoch++
  }

  /** The settings were closed while the field with this label held something that could not be saved. */
  @Action(z.string())
  dropped(label: string): void {
    this.toast(__('editor.dropped', { label }), 'warning')
  }

  /** @param settled False while a field of the settings holds something that could not be saved. */
  @Action(z.boolean().default(true))
  async publish(settled: boolean): Promise<void> {
    if (!settled) return this.toast(__('editor.mend_first'), 'warning')
    const { layers } = await (await this.#draft()).read()
    const samples = await withSampleText(
      layers.flatMap(({ changed, layout }) => (changed ? layout : [])),
    )
    const published = await transaction(async () => {
      if (!(await (await this.#draft()).publish())) return false
      const page = await pages().at(this.path)
      if (page && !page.published) await pages().save({ published: true }, page)
      return true
    })
    this.toast(
      __(published ? 'editor.published' : 'editor.not_published'),
      published ? 'success' : 'warning',
    )
    if (published && samples.length > 0)
      this.toast(__('editor.samples', { names: samples.join(', ') }), 'warning')
  }

  override async viewData(): Promise<object> {
    const scopes = await this.scopes
    const labels = scopes.map(({ label }, index) =>
      __(
        index === 0
          ? 'editor.all_pages'
          : index === scopes.length - 1
            ? 'editor.this_page'
            : (label ?? 'editor.this_route'),
      ),
    )
    const { layers, ...draft } = await (await this.#draft()).read()
    const scope = await this.#scope()
    const page = await pages().at(this.path)
    const regions = await outlineOf(
      new Arrangement(
        layers.map(({ layout }) => layout),
        !page,
      ),
      labels,
      scope,
    )
    const entries = regions.flatMap((region) => region.entries)
    const chosen = entries.find((entry) => entry.id === this.selected)
    if (chosen) this.place = { region: chosen.region, width: chosen.width, layer: chosen.layer }
    else {
      if (layers.some(({ layout }) => layout.find(this.selected)))
        this.flash(__('editor.out_of_sight'), 'info')
      this.selected = ''
    }
    this.scope = scopes[scope]!.target

    const revisions =
      this.tab === 'history' ? await historyOf(scopes.map(({ target }) => target)) : []
    return {
      ...draft,
      page,
      regions,
      entries,
      chosen,
      scopeLayer: scope,
      layerChoices: scopes
        .flatMap(({ target, label }, layer) =>
          label || !target.startsWith('route:') || layer === chosen?.layer
            ? { target, layer, label: labels[layer] }
            : [],
        )
        .reverse(),
      palette: paletteOf(this.search),
      revisions: revisions.map((revision) => ({
        ...revision,
        label: labels[scopes.findIndex(({ target }) => target === revision.target)],
      })),
      changed: labels.filter((_, index) => layers[index]!.changed),
      sharedChanges: layers.slice(0, -1).some(({ changed }) => changed),
      overtakenBy: layers.find((layer) => layer.overtakenBy !== undefined)?.overtakenBy,
      address: url(encodeURI(this.path)),
      version: hash('sha1', JSON.stringify(layers.map(({ layout }) => layout.document))),
    }
  }

  async #draft(): Promise<Draft> {
    return draftOf((await this.scopes).map(({ target }) => target))
  }

  async #scope(): Promise<number> {
    const scopes = await this.scopes
    const index = scopes.findIndex(({ target }) => target === this.scope)
    return index < 0 ? scopes.length - 1 : index
  }

  async #edit<T>(change: (all: Arrangement, scope: number) => T): Promise<T> {
    const scope = await this.#scope()
    const page = await pages().at(this.path)
    return (await this.#draft()).edit((all) => change(new Arrangement(all, !page), scope))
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
