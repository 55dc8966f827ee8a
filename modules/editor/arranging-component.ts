import {
  __,
  Action,
  Computed,
  type EditedPage,
  editedPage,
  HttpError,
  LiveComponent,
  type Placement,
  Prop,
  SECTION,
  themes,
  widgets,
  z,
} from 'flute-cms'
import { Arrangement } from './arrangement.ts'
import { withDraft } from './open-page.ts'
import { mayUse } from './outline.ts'
import type { Column, Place } from './rows.ts'

const id = z.string()
const anchor = z.string().nullable().default(null)
const column = z.object({ section: id, column: z.int().min(0).max(3) })
const within = column.nullable().default(null)

/** The half of the page editor that adds, moves and deletes widgets and sections. */
export abstract class ArrangingComponent extends LiveComponent {
  /** The page is known by this, and its path follows it. */
  @Prop() pageId = 0
  @Prop() selected = ''
  /** The layout that new widgets go into; the page's own unless chosen. */
  @Prop({ writable: true }) scope = ''
  /** Where the selected placement is. `column` is a number and a section's id, such as `0 intro`, or empty. */
  @Prop({ writable: true }) place = { region: '', width: 12, layer: 0, column: '' }

  @Computed()
  get edited(): Promise<EditedPage | undefined> {
    return editedPage(this.pageId)
  }

  @Computed()
  get scopes(): Promise<EditedPage['scopes']> {
    return this.edited.then((edited) => edited?.scopes ?? [{ target: 'site' }])
  }

  override async updated(name: string): Promise<void> {
    const { selected, place } = this
    if (!selected) return
    if (name === 'place.region') await this.move(selected, place.region, null, null)
    if (name === 'place.column') await this.#moveToColumn(selected, place.column)
    if (name === 'place.width')
      await this.resize(selected, Math.min(12, Math.max(1, Math.round(place.width))))
    if (name === 'place.layer' && (await this.scopes)[place.layer])
      await this.#edit((all) => all.transfer(selected, place.layer))
  }

  @Action(z.string(), z.string().default('main'), anchor, within)
  async add(
    name: string,
    region: string,
    before: string | null,
    within: Column | null,
  ): Promise<void> {
    const widget = widgets().find(name)
    if (!widget) throw new HttpError(410, __('editor.missing'))
    if (!mayUse(widget)) throw new HttpError(403, __('editor.locked'))
    const placement = widgets().newPlacement(name, await widget.sample())
    if (within) placement.width = 12
    await this.#add(placement, { region, before, within })
  }

  @Action(z.string(), z.string().default('main'), anchor)
  async addSection(columns: string, region: string, before: string | null): Promise<void> {
    const settings = await widgets().parseSettings(SECTION, { columns })
    await this.#add(widgets().newPlacement(SECTION, settings), { region, before })
  }

  @Action(id, z.string(), anchor, within)
  async move(
    placement: string,
    region: string,
    before: string | null,
    within: Column | null,
  ): Promise<void> {
    await this.#assertRegion(region)
    this.#follow(
      placement,
      await this.#edit((all, scope) => all.move(placement, { region, before, within }, scope)),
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
      for (const each of all.withMembers(placement)) {
        const widget = widgets().find(each.widget)
        if (!widget || !mayUse(widget))
          throw new HttpError(403, __(widget ? 'editor.locked' : 'editor.missing'))
      }
      return all.duplicate(placement)
    })
  }

  @Action(id)
  async remove(placement: string): Promise<void> {
    const { length } = await this.#edit((all) => all.remove(placement))
    this.toast(__(length > 1 ? 'editor.sections.removed' : 'editor.removed'), 'info')
  }

  /** Hides or shows, in one region, the widgets of the wider layouts. */
  @Action(z.string(), z.boolean())
  async replace(region: string, replaces: boolean): Promise<void> {
    await this.#assertRegion(region)
    await this.#edit((all, scope) =>
      all.layouts[scope]!.setMode(region, replaces ? 'replace' : 'add'),
    )
  }

  /** Shows the settings of what has just been added. */
  protected abstract showAdded(placement: string): void

  protected scopeAmong(scopes: EditedPage['scopes']): number {
    const index = scopes.findIndex(({ target }) => target === this.scope)
    return index < 0 ? scopes.length - 1 : index
  }

  async #add(placement: Placement, place: Place): Promise<void> {
    await this.#assertRegion(place.region)
    await this.#edit((all, scope) => all.add(placement, scope, place))
    this.showAdded(placement.id)
  }

  #moveToColumn(placement: string, choice: string): Promise<unknown> {
    const [, number, section] = /^([0-3]) (.+)/.exec(choice) ?? []
    return this.#edit((all, scope) => {
      if (!section) return all.release(placement)
      const within = { section, column: Number(number) }
      return all.move(placement, { region: all.find(section).region, before: null, within }, scope)
    })
  }

  #edit<T>(change: (all: Arrangement, scope: number) => T): Promise<T> {
    return withDraft(this.pageId, (draft, { page, scopes }) =>
      draft.edit((all) => change(new Arrangement(all, !page), this.scopeAmong(scopes))),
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
