import {
  __,
  editedPage,
  type FieldSchema,
  FormComponent,
  HttpError,
  type Layout,
  type LayoutTarget,
  type Markup,
  Middleware,
  Prop,
  view,
  type Widget,
  widgets,
} from 'flute-cms'
import { Arrangement } from '../arrangement.ts'
import { draftFor, requirePage, withDraft } from '../open-page.ts'
import { mayUse } from '../outline.ts'
import { rolesField } from '../roles-field.ts'
import {
  changedVisibility,
  isVisibilityField,
  VISIBILITY_FIELDS,
  visibilityValues,
} from '../visibility-fields.ts'

type Values = Record<string, unknown>

/** The settings of one placement. Each valid change goes into the draft at once. */
@Middleware('can:widgets.place')
export default class WidgetForm extends FormComponent {
  @Prop() targets: LayoutTarget[] = []
  /** The id of the page that had `targets` when the form was opened. */
  @Prop() pageId = 0
  @Prop() placement = ''
  @Prop() widget = ''

  get hook(): string {
    return `${this.widget}.widget.form`
  }

  override async mount(): Promise<void> {
    this.pageId ||= (await editedPage(this.targets.at(-1)!.replace(/^path:/, '')))?.id ?? 0
    await super.mount()
  }

  fields(): FieldSchema {
    const _roles = rolesField(async () => (await this.load())._roles as string[] | undefined)
    return { ...this.#widget().settings, ...VISIBILITY_FIELDS, _roles }
  }

  async load(): Promise<Values> {
    const { layers } = await draftFor(await requirePage(this.pageId)).read()
    const { placement } = new Arrangement(layers.map(({ layout }) => layout)).find(this.placement)
    return { ...widgets().settingsOf(placement), ...visibilityValues(placement.visibility) }
  }

  async store(changes: Values): Promise<void> {
    const { version } = this.#widget()
    const own = Object.fromEntries(
      Object.entries(changes).filter(([name]) => !isVisibilityField(name)),
    )
    const change = (all: Layout[]): void => {
      const { placement } = new Arrangement(all).find(this.placement)
      Object.assign(placement, {
        settings: { ...widgets().settingsOf(placement), ...own },
        version: Math.max(version, placement.version ?? 1),
        visibility: changedVisibility(placement.visibility, changes),
      })
    }
    const run = `${this.placement} ${Object.keys(changes)}`
    await withDraft(this.pageId, (draft) => draft.edit(change, run))
    this.emitUp('editor.changed')
  }

  override async beforeRender(): Promise<void> {
    await super.beforeRender()
    await withDraft(this.pageId, () => this.storeValidChanges())
  }

  override viewData(): object {
    return { ...super.viewData(), isVisibilityField }
  }

  override render(): Markup {
    return view('editor::components.widget-form')
  }

  #widget(): Widget {
    const widget = widgets().find(this.widget)
    if (!widget) throw new HttpError(410, __('editor.missing'))
    if (!mayUse(widget)) throw new HttpError(403, __('editor.locked'))
    return widget
  }
}
