import { type FieldSchema, FormComponent, Middleware, Prop, themes } from 'flute-cms'

@Middleware('can:themes.manage')
export default class ThemeForm extends FormComponent {
  @Prop() theme = ''

  readonly hook = 'admin.theme.form'

  async fields(): Promise<FieldSchema> {
    return (await themes().settings(this.theme)).fields
  }

  async load(): Promise<Record<string, unknown>> {
    return (await themes().settings(this.theme)).values
  }

  store(changes: Record<string, unknown>): Promise<void> {
    return themes().configure(this.theme, changes)
  }
}
