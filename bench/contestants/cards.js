// Renders 50 cards, each as a component or a partial, with the engine that is named. It prints the
// HTML and the processor time of one render, in microseconds.
const items = Array.from({ length: 50 }, (_, n) => ({
  title: `Reeds & tone, part ${n}`,
  href: `/blog/part-${n}`,
  text: 'How a softer reed changes the low notes.',
  featured: n % 5 === 0,
}))
const globals = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`helper${n}`, () => n]))

const card = (print, when) =>
  `<article class="card"><h2><a href="${print('href')}">${print('title')}</a></h2><p>${print('text')}</p>${when}</article>`
const BLADE_CARD = card((name) => `{{ ${name} }}`, '\n@if(featured)\n<b>Featured</b>\n@end\n')

const ENGINES = {
  async flute(measure) {
    const [{ view }, { createTestSite }] = [
      await import('flute-cms'),
      await import('flute-cms/testing'),
    ]
    const files = {
      'themes/cards/theme.json': { key: 'cards', name: 'Cards', version: '1.0.0' },
      'themes/cards/views/components/card.edge': BLADE_CARD,
      'themes/cards/views/list.edge':
        '@foreach(items as item)\n<x-card :title="item.title" :href="item.href" :text="item.text" :featured="item.featured" />\n@endforeach',
    }
    const site = await createTestSite({ theme: 'cards', files })
    await site.run(() => measure(() => view('list', { items }).toHtml()))
    await site.close()
  },

  async edge(measure) {
    const edge = (await import('edge.js')).Edge.create({ cache: true })
    for (const [name, helper] of Object.entries(globals)) edge.global(name, helper)
    edge.registerTemplate('card', { template: BLADE_CARD })
    edge.registerTemplate('list', {
      template:
        "@each(item in items)\n@!component('card', { title: item.title, href: item.href, text: item.text, featured: item.featured })\n@end",
    })
    await measure(() => edge.render('list', { items }))
  },

  async eta(measure) {
    const eta = new (await import('eta')).Eta({ cache: true })
    eta.loadTemplate(
      '@card',
      card((name) => `<%= it.${name} %>`, '<% if (it.featured) { %><b>Featured</b><% } %>'),
    )
    eta.loadTemplate(
      '@list',
      "<% for (const item of it.items) { %><%~ include('@card', { title: item.title, href: item.href, text: item.text, featured: item.featured }) %><% } %>",
    )
    await measure(() => eta.render('@list', { items }))
  },

  async handlebars(measure) {
    const handlebars = (await import('handlebars')).default
    handlebars.registerHelper(globals)
    handlebars.registerPartial(
      'card',
      card((name) => `{{${name}}}`, '{{#if featured}}<b>Featured</b>{{/if}}'),
    )
    const list = handlebars.compile('{{#each items}}{{> card}}{{/each}}')
    await measure(() => list({ items }))
  },
}

await ENGINES[process.argv[2]](async (render) => {
  const timeOf = async (milliseconds) => {
    const [end, before] = [performance.now() + milliseconds, process.cpuUsage()]
    let count = 0
    // Taking the length in bytes has the text put together, as sending it would.
    for (; performance.now() < end; count++) Buffer.byteLength(await render())
    const { user, system } = process.cpuUsage(before)
    return (user + system) / count
  }
  await timeOf(1500)
  const times = [await timeOf(700), await timeOf(700), await timeOf(700)].sort((a, b) => a - b)
  console.log(JSON.stringify({ html: await render(), microseconds: times[1] }))
})
