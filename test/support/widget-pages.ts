import { layouts, pages } from 'flute-cms'

/** Publishes a path's layout. Each region has a list of `[widget, settings, width]`. */
export const placeWidgets = (site, path, regions) =>
  site.run(() =>
    layouts().publish(`path:${path}`, (layout) => {
      for (const [region, placed] of Object.entries(regions))
        for (const [widget, settings, width = 12] of placed)
          layout.add(region, { widget, settings, width })
    }),
  )

export async function pageOfWidgets(site, path, regions) {
  await site.run(() => pages().save({ title: 'Widgets', path, published: true }))
  await placeWidgets(site, path, regions)
}
