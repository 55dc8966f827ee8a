import {
  __,
  BaseController,
  Delete,
  Get,
  type Layout,
  layouts,
  Middleware,
  type Placement,
  Post,
  Put,
  redirect,
  type Reply,
  request,
  Route,
  route,
  themes,
  view,
  type Widget,
  widgets,
} from 'flute-cms'
import { chosenPage } from '../chosen-page.ts'

const WIDTHS = [12, 9, 8, 6, 4, 3]

@Route('/admin/widgets', { name: 'widgets.' })
@Middleware('can:admin.access,widgets.place')
export default class PlacementController extends BaseController {
  @Get('/new', { name: 'choose' })
  choose(): Reply {
    return view('widgets::pages.choose', {
      page: chosenPage().path,
      region: request().get('region'),
      choices: widgets().all(),
    })
  }

  @Get('/new/{name}', { name: 'new' })
  compose({ name }: { name: string }): Promise<Reply> {
    const widget = this.#widget(name)
    return this.#form(widget, request().get('region'), { width: widget.width, settings: {} })
  }

  @Post('/new/{name}')
  async add({ name }: { name: string }): Promise<Reply> {
    const { region, ...values } = await this.#read(this.#widget(name))
    await layouts().publish(chosenPage().target, (layout) =>
      layout.add(region, { widget: name, ...values }),
    )
    return this.#done().with('success', __('widgets.added'))
  }

  @Get('/{id}', { name: 'edit' })
  async edit({ id }: { id: string }): Promise<Reply> {
    const { region, placement } = this.#find(await layouts().get(chosenPage().target), id)
    return this.#form(this.#widget(placement.widget), region, placement)
  }

  @Put('/{id}')
  async save({ id }: { id: string }): Promise<Reply> {
    const { target } = chosenPage()
    const { placement } = this.#find(await layouts().get(target), id)
    const { region, ...values } = await this.#read(this.#widget(placement.widget))
    await layouts().publish(target, (layout) => {
      const found = this.#find(layout, id)
      Object.assign(found.placement, values)
      if (found.region !== region) layout.move(id, region)
    })
    return this.#done().with('success', __('widgets.saved'))
  }

  @Post('/{id}/move', { name: 'move' })
  async move({ id }: { id: string }): Promise<Reply> {
    const { by } = await this.validate({ by: 'required|integer|in:-1,1' })
    await layouts().publish(chosenPage().target, (layout) => {
      const { region, placement } = this.#find(layout, id)
      layout.move(id, region, layout.placements(region).indexOf(placement) + by)
    })
    return this.#done()
  }

  @Delete('/{id}')
  async remove({ id }: { id: string }): Promise<Reply> {
    await layouts().publish(chosenPage().target, (layout) => layout.remove(id))
    return this.#done().with('success', __('widgets.removed'))
  }

  async #form(widget: Widget, region: string, placement: Partial<Placement>): Promise<Reply> {
    const regions = Object.fromEntries(
      (await themes().regions()).map(({ name, label }) => [name, label]),
    )
    const widths = [...new Set([...WIDTHS, placement.width!])].map((width) => [
      width,
      __(WIDTHS.includes(width) ? `widgets.widths.${width}` : `${width}/12`),
    ])
    const position = {
      region: { type: 'select', label: 'widgets.region', options: regions },
      width: {
        type: 'select',
        label: 'widgets.width',
        help: 'widgets.width_help',
        options: Object.fromEntries(widths),
      },
    }
    return view('widgets::pages.form', {
      page: chosenPage().path,
      chosen: widget,
      region,
      placement,
      position,
    })
  }

  async #read(widget: Widget): Promise<Pick<Placement, 'settings' | 'width'> & { region: string }> {
    const regions = (await themes().regions()).map(({ name }) => name)
    const { region, width = widget.width } = await this.validate(
      { region: ['required', `in:${regions.join()}`], width: 'integer|min:1|max:12' },
      { labels: { region: 'widgets.region', width: 'widgets.width' } },
    )
    return {
      region,
      width,
      settings: await widgets().parseSettings(widget.name, request().get('settings', {})),
    }
  }

  #widget(name: string): Widget {
    const widget = widgets().find(name)
    if (!widget) throw this.error(__('widgets.unavailable'), 404)
    return widget
  }

  #find(layout: Layout, id: string): { region: string; placement: Placement } {
    const found = layout.find(id)
    if (!found) throw this.error(__('widgets.gone'), 404)
    return found
  }

  #done(): ReturnType<typeof redirect> {
    return redirect(route('widgets.index', { page: chosenPage().path }))
  }
}
