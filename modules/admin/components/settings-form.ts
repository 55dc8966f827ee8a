import {
  __,
  can,
  type FieldSchema,
  FormComponent,
  HttpError,
  Prop,
  redirect,
  type Reply,
  request,
  siteSettings,
  url,
} from 'flute-cms'

/** The settings of the site, as the section `app`, or of a module. */
export default class SettingsForm extends FormComponent {
  @Prop() section = 'app'

  get hook(): string {
    return `${this.section}.settings.form`
  }

  async fields(): Promise<FieldSchema> {
    if (!can(this.section === 'app' ? 'settings.manage' : 'modules.manage'))
      throw new HttpError(403)
    const found = await siteSettings().get(this.section)
    if (!found) throw new HttpError(410, __('errors.live.gone'))
    return found.fields
  }

  async load(): Promise<Record<string, unknown>> {
    return (await siteSettings().get(this.section))!.values
  }

  async store(changes: Record<string, unknown>): Promise<Reply> {
    await siteSettings().configure(this.section, changes)
    this.toast(__('messages.saved'))
    // The panel itself shows the site's name, in its language.
    return redirect(url(request().path))
  }
}
