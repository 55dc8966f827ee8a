import {
  __,
  draftOf,
  type FieldSchema,
  FormComponent,
  HttpError,
  type LayoutTarget,
  type Markup,
  Middleware,
  Prop,
  view,
  type Widget,
  widgets,
} from 'flute-cms'
import { Arrangement } from '../arrangement.ts'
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
  @Prop() placement = ''
  @Prop() widget = ''

  get hook(): string {
    return `${this.widget}.widget.form`
  }

  fields(): FieldSchema {
    const _roles = rolesField(async () => (await this.load())._roles as string[] | undefined)
    return { ...this.#widget().settings, ...VISIBILITY_FIELDS, _roles }
  }

  async load(): Promise<Values> {
    const { layers } = await draftOf(this.targets).read()
    const { placement } = new Arrangement(layers.map(({ layout }) => layout)).find(this.placement)
    return { ...widgets().settingsOf(placement), ...visibilityValues(placement.visibility) }
  }

  async store(changes: Values): Promise<void> {
    const { version } = this.#widget()
    const own = Object.fromEntries(
      Object.entries(changes).filter(([name]) => !isVisibilityField(name)),
    )
    await draftOf(this.targets).edit(
      (all) => {
        const { placement } = new Arrangement(all).find(this.placement)
        const settings = { ...widgets().settingsOf(placement), ...own }
        Object.assign(placement, {
          settings,
          version: Math.max(version, placement.version ?? 1),
          visibility: changedVisibility(placement.visibility, changes),
        })
      },
      `${this.placement} ${Object.keys(changes)}`,
    )
    this.emitUp('editor.changed')
  }

  override async beforeRender(): Promise<void> {
    await super.beforeRender()
    await this.storeValidChanges()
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
