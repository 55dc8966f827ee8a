import { layouts, renderString, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import { settingsIn } from '../../support/editor.ts'
import { adminSite, errorsIn, forge, HOSTILE } from '../../support/panel.ts'
import { demo, pagesWith, sharedSite } from '../../support/sites.ts'
import { pageOfWidgets, placeWidgets } from '../../support/widget-pages.ts'

const site = await adminSite(
  demo({
    'widgets/own.ts': `export default defineWidget({ name: 'divider', render: () => 'The site’s own' })`,
    ...pagesWith({
      titled: '<h1>Own</h1>',
      scripted: '<!-- <h1> --><template><h1>Later</h1></template>',
    }),
  }),
  sharedSite,
)

test("a text's heading can be the page's main one", async () => {
  const text = (main) =>
    site.render(renderString(`{{ widget('text', { title: 'Us', main }) }}`, { main }))
  expect(await text(true)).toMatch(/<h1.*>Us<\/h1>/)
  expect(await text(undefined)).toMatch(/<h2.*>Us<\/h2>/)
})

test('a page has one h1, wherever a stored widget stands', async () => {
  const [a, b] = ['A', 'B'].map((title) => ['hero', { title }])
  const others = [
    ['text', { title: 'C', main: true, text: '# D' }],
    ['heading', { title: 'E', main: true }],
    ['tabs', { items: [{ label: 'Tab', text: '# F' }] }],
  ]
  await pageOfWidgets(site, '/ab', { main: [b, ...others], header: [a] })
  await pageOfWidgets(site, '/ba', { main: [b, a] })
  await pageOfWidgets(site, '/html', { main: [a, ['html', { code: '<H1>Raw</H1>' }]] })
  await placeWidgets(site, '/titled', { header: [a, b] })
  await placeWidgets(site, '/scripted', { header: [a, b] })
  const guest = site.visitor()
  const mainHeadings = async (path) =>
    [...(await guest.get(path)).text.matchAll(/<h1[^>]*>(\w+)<\/h1>/gi)].map(([, text]) => text)
  const wanted = { ab: ['A'], ba: ['B'], html: ['Raw'], titled: ['Own'], scripted: ['A', 'Later'] }
  for (const [name, headings] of [...Object.entries(wanted), ...Object.entries(wanted)])
    expect(await mainHeadings(`/${name}`), name).toEqual(headings)
  expect((await guest.get('/ab')).text).toContain('<h2 data-demoted class="w-hero__title">B</h2>')
})

test.each([
  ['cards', { cards: [{ text: 'Words', url: '/there' }] }, 'Words'],
  ['cards', { cards: [{ title: ' ', url: '/there' }] }, '/there'],
  ['team', { people: [{ role: 'Cook', url: '/there' }] }, '/there'],
  ['logos', { items: [{ url: '/there' }] }, '/there'],
  ['buttons', { buttons: [{ url: '/there' }] }, '/there'],
  ['contact', { links: [{ url: '/there' }] }, '/there'],
  ['prices', { plans: [{ price: '$5', url: '/there' }] }, 'Choose'],
])('a link in %s that has no heading or label is still a link', async (name, settings, words) => {
  const [, inner] = /<a [^>]*href="\/there">(.*?)<\/a>/s.exec(
    await site.renderWidget(name, settings),
  )
  expect(inner.replace(/<[^>]*>/g, '').trim()).toBe(words)
})

test("a site's own widget wins over a bundled one of its name", async () => {
  expect(await site.renderWidget('divider', {})).toBe('The site’s own')
})

test('a gallery has a lightbox only if it is new, or asked for one', async () => {
  const images = [{ image: '/a.png' }]
  await pageOfWidgets(site, '/stored', { main: [['gallery', { images }]] })
  expect((await site.visitor().get('/stored')).text).not.toMatch(/<script|<dialog|showcase/)
  expect(await site.run(() => widgets().find('gallery').sample())).toMatchObject({ lightbox: true })
})

test.each([
  ['+7 (495) 123-45-67', ['+74951234567']],
  ['8 800 555-35-35, доб. 12', ['88005553535;ext=12']],
  ['Bookings: +44 (0)20 7946 0000', ['+442079460000']],
  ['(202) 555-0100 or 202.555.0101', ['2025550100', '2025550101']],
  ['030/123456\n+49 30 654321 (9:00–18:00)', ['030123456', '+4930654321']],
  ['+1 202 555 0100 9:00-18:00', ['+12025550100']],
  ['Ask at the bar', []],
])('the phone %j is dialled as %j', async (phone, numbers) => {
  const html = await site.renderWidget('contact', { phone, email: 'a@example.com' })
  expect([...html.matchAll(/href="tel:([^"]*)"/g)].map(([, number]) => number)).toEqual(numbers)
  expect(html).toMatch(/<address.*href="mailto:a@example.com"/s)
})

const ID = 'M7lc1UVf-VE'
const YOUTUBE = `https://www.youtube-nocookie.com/embed/${ID}?`
const WATCH = `https://www.youtube.com/watch?v=${ID}`
const RUTUBE = '0123456789abcdef0123456789abcdef'
const VK = 'https://vkvideo.ru/video_ext.php?oid=-12&id=34&'
const OSM = 'https://www.openstreetmap.org/'
const GOOGLE = 'https://www.google.com/maps'
const PACKED = '!1m18!1m3!1d2483!2d-0.12!3d51.5!3m3!1m2!1s0x48:0xff!2sBig%20Ben'
const YANDEX = 'https://yandex.ru/map-widget/v1/'

// prettier-ignore
test.each([
  [`${WATCH}&t=1m30s&si=x`, `${YOUTUBE}start=90&autoplay=1`, `${WATCH}&t=90`],
  [` youtu.be/${ID}?t=7\n`, `${YOUTUBE}start=7&autoplay=1`, `${WATCH}&t=7`],
  [`https://m.youtube.com/shorts/${ID}`, `${YOUTUBE}autoplay=1`, WATCH],
  [`${WATCH}&list=WL`, `${YOUTUBE}autoplay=1`, WATCH],
  [`<iframe width="560"\n src="//www.youtube.com/embed/${ID}?si=x&amp;start=5" onload="x()"></iframe>`, `${YOUTUBE}start=5&autoplay=1`, `${WATCH}&t=5`],
  ['https://www.youtube.com/embed/videoseries?list=PL0123456789', 'https://www.youtube-nocookie.com/embed/videoseries?list=PL0123456789&autoplay=1', 'https://www.youtube.com/playlist?list=PL0123456789'],
  ['https://vimeo.com/123/abcdef1234?share=copy#t=1m', 'https://player.vimeo.com/video/123?h=abcdef1234&dnt=1&autoplay=1#t=60s', 'https://vimeo.com/123/abcdef1234#t=60s'],
  ['<div><iframe src="https://player.vimeo.com/video/123?h=abcdef&amp;badge=0"></iframe></div><script src="https://player.vimeo.com/api/player.js"></script>', 'https://player.vimeo.com/video/123?h=abcdef&dnt=1&autoplay=1', 'https://vimeo.com/123/abcdef'],
  ['https://vimeo.com/channels/staffpicks/123', 'https://player.vimeo.com/video/123?dnt=1&autoplay=1', 'https://vimeo.com/123'],
  [`https://rutube.ru/video/${RUTUBE}/?r=wd`, `https://rutube.ru/play/embed/${RUTUBE}/?autoplay=1`, `https://rutube.ru/video/${RUTUBE}/`],
  [`https://rutube.ru/video/private/${RUTUBE}/?p=Key`, `https://rutube.ru/play/embed/${RUTUBE}/?p=Key&autoplay=1`, `https://rutube.ru/video/private/${RUTUBE}/?p=Key`],
  ['https://vk.com/club12?z=video-12_34%2Fpl_wall', `${VK}autoplay=1`, 'https://vkvideo.ru/video-12_34'],
  ['https://vkvideo.ru/clip-12_34', `${VK}autoplay=1`, 'https://vkvideo.ru/video-12_34'],
  [`<iframe src='https://vk.com/video_ext.php?oid=-12&id=34&hash=ab'>`, `${VK}hash=ab&autoplay=1`, 'https://vkvideo.ru/video-12_34'],
  [`${OSM}?mlat=0&mlon=10#map=9/0/10`, `${OSM}export/embed.html?bbox=9.01563,-0.49219,10.98438,0.49219&layer=mapnik&marker=0,10`, `${OSM}?mlat=0&mlon=10#map=9/0/10`],
  [`<iframe src="${OSM}export/embed.html?bbox=1%2C2%2C3%2C4&amp;layer=hot"></iframe><br/><a href="${OSM}">Larger</a>`, `${OSM}export/embed.html?bbox=1,2,3,4&layer=hot`, `${OSM}?bbox=1,2,3,4`],
  [`<iframe src="${GOOGLE}/embed?pb=${PACKED}"></iframe>`, `${GOOGLE}/embed?pb=${decodeURIComponent(PACKED)}`, `${GOOGLE}?cid=255`],
  ['https://www.google.co.uk/maps/place/Big+Ben/@51.5,-0.12,17z/data=!3d51.51!4d-0.13', `${GOOGLE}?q=51.51,-0.13&ll=51.5,-0.12&z=17&output=embed`, `${GOOGLE}/place/Big+Ben/@51.5,-0.12,17z/data=!3d51.51!4d-0.13`],
  ['https://maps.google.com/?q=Big+Ben', `${GOOGLE}?q=Big+Ben&output=embed`, `${GOOGLE}?q=Big+Ben`],
  [`${GOOGLE}/d/u/0/edit?mid=1a`, `${GOOGLE}/d/embed?mid=1a`, `${GOOGLE}/d/viewer?mid=1a`],
  ['https://yandex.ru/maps/213/moscow/?ll=37.6%2C55.7&z=16', `${YANDEX}?ll=37.6,55.7&z=16`, 'https://yandex.ru/maps/?ll=37.6,55.7&z=16'],
  ['https://yandex.com/maps/org/cafe/123/reviews/', `${YANDEX}org/cafe/123`, 'https://yandex.ru/maps/org/cafe/123'],
  [`<div><a href="https://yandex.ru/maps/213/moscow/">Москва</a><iframe src="${YANDEX}-/CBUo"></iframe></div>`, `${YANDEX}-/CBUo`, 'https://yandex.ru/maps/-/CBUo'],
  ['<script async src="https://api-maps.yandex.ru/services/constructor/1.0/js/?um=constructor%3Aab"></script>', `${YANDEX}?um=constructor:ab`, 'https://yandex.ru/maps/?um=constructor:ab'],
])('%s is embedded', async (url, frame, page) => {
  const html = await site.renderWidget('embed', { url })
  const address = (name) => decodeURIComponent(html.match(`${name}="([^"]*)"`)[1].replaceAll('&amp;', '&'))
  expect([address('data-frame'), address('__link" href')]).toEqual([frame, page])
})

test('the form refuses what cannot be embedded, with the reason, and keeps only the address of a code', async () => {
  await pageOfWidgets(site, '/film', { main: [['embed', {}]] })
  const placed = () => site.run(async () => (await layouts().get('path:/film')).all()[0])
  const form = await settingsIn(
    await site.live('/admin/editor?page=/film', 'page-editor'),
    site,
    (await placed()).id,
  )
  for (const [url, reason] of [
    ['https://example.com/video', 'This site cannot'],
    [`https://youtube.com.example.com/watch?v=${ID}`, 'This site cannot'],
    [`https://youtube.com@example.com/watch?v=${ID}`, 'This site cannot'],
    ['<iframe src="javascript:alert(1)">', 'neither an address'],
    ['our film', 'neither an address'],
    [HOSTILE, 'neither an address'],
    ['https://maps.app.goo.gl/abc', 'A short link'],
    ['https://www.youtube.com/@channel', 'names no video'],
    ['https://www.google.com/search?q=cafe', 'names no place'],
    [`${OSM}node/1`, 'names no place'],
    [WATCH + 'x'.repeat(10_000), 'longer than'],
  ])
    expect(errorsIn(await forge(form, { url })).join(), url).toContain(reason)
  const url = `<iframe src="${WATCH}"></iframe>`
  expect(await site.run(() => widgets().parseSettings('embed', { url }))).toMatchObject({
    url: WATCH,
  })
})
