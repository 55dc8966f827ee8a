import { layouts, queueConversion } from 'flute-cms'
import sharp from 'sharp'
import { expect, test } from 'vitest'
import { cleanSvg } from '../../../modules/media/upload/clean-svg.ts'
import { expectLinear, shapesOf, textOf } from '../../support/growth.ts'
import { adminSite, picture, save, upload } from '../../support/panel.ts'
import { sharedSite, sql } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)

async function storedFrom(content, name) {
  const { json, status } = await upload(site, content, name)
  expect(status, json.message).toBe(201)
  const response = await fetch(site.url + json.address)
  return { ...json, headers: response.headers, bytes: Buffer.from(await response.arrayBuffer()) }
}

const cornerOf = async (bytes) => [
  ...(await sharp(bytes).ensureAlpha().raw().toBuffer()).subarray(0, 4),
]
const noise = () =>
  sharp({
    create: {
      width: 300,
      height: 300,
      channels: 3,
      noise: { type: 'gaussian', mean: 128, sigma: 40 },
    },
  })

test('a phone photo comes out upright, without its EXIF data', async () => {
  const photo = await picture(40, 20)
    .withExif({ IFD0: { Make: 'SecretPhone' } })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer()
  expect(photo.includes('SecretPhone')).toBe(true)
  const { bytes } = await storedFrom(photo)
  expect(await sharp(bytes).metadata()).toMatchObject({ width: 20, height: 40 })
  expect(bytes.includes('SecretPhone') || bytes.includes('EXIF')).toBe(false)
})

test('an animation keeps its frames, in every width', async () => {
  const frames = await Promise.all(
    ['red', 'blue', 'lime'].map((colour) => picture(600, 100, colour).png().toBuffer()),
  )
  const { address } = await storedFrom(
    await sharp(frames, { join: { animated: true } })
      .gif({ delay: [100, 200, 300] })
      .toBuffer(),
  )
  expect(address).toMatch(/-600x100\.webp$/)
  const narrow = await fetch(site.url + address.replace('.webp', '-480.webp'))
  expect(await sharp(await narrow.arrayBuffer()).metadata()).toMatchObject({
    width: 480,
    pages: 3,
    delay: [100, 200, 300],
  })
})

test('transparency and CMYK survive', async () => {
  expect(
    (
      await cornerOf((await storedFrom(await picture(8, 8, '#ff000080').png().toBuffer())).bytes)
    )[3],
  ).toBe(128)
  const [red, green, blue] = await cornerOf(
    (await storedFrom(await picture(8, 8, 'red').toColourspace('cmyk').jpeg().toBuffer())).bytes,
  )
  expect([red > 200, green < 80, blue < 80]).toEqual([true, true, true])
})

test.each([
  'фото 日本 😀.png',
  'no extension',
  'wrong.pdf',
  'a%20b?c#d.png',
  `${'long'.repeat(100)}.png`,
  '.png',
])('a file may be named %s', async (name) => {
  const { id } = await storedFrom(await picture().png().toBuffer(), name)
  expect(await sql(site, 'select name from media_images where id = ?', [id])).toEqual([
    { name: name.slice(0, 255) },
  ])
})

test('an SVG keeps its drawing, loses all that could run, and is served in a sandbox', async () => {
  const svg = `<?xml version="1.0"?><!-- <b> --><svg xmlns="http://www.w3.org/2000/svg" xmlns:s="http://www.w3.org/2000/svg" viewBox="0 0 8 8" onload="alert(1)">
    <script>alert(1)</script><s:script>alert(1)</s:script><foreignObject><p onclick="alert(1)"/></foreignObject>
    <a href="javascript:alert(1)"><set attributeName="href" to="javascript:alert(1)"/><rect width="8" height="8" fill="lime" ONCLICK="alert(1)"/></a>
    <use href="data:image/svg+xml,alert(1)"/><text y="99">Да &amp; &lt;нет</text></svg>`
  for (const content of [svg, Buffer.from(`\ufeff${svg}`, 'utf16le')]) {
    const { bytes, headers } = await storedFrom(content, 'logo.png')
    expect(String(bytes)).not.toContain('alert')
    expect(String(bytes)).toContain('Да &amp; &lt;нет')
    expect(await cornerOf(bytes)).toEqual([0, 255, 0, 255])
    expect(headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/)
  }
})

async function hugePng() {
  const { crc32 } = await import('node:zlib')
  const bytes = await picture().png().toBuffer()
  for (const at of [16, 20]) bytes.writeUInt32BE(20_000, at)
  bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29)
  return bytes
}

const halfOf = async (image) => (await image.toBuffer()).subarray(0, 9000)

test.each([
  ['an empty file', () => '', 'is empty'],
  ['a page named as a photo', () => '<html><script>1</script>', 'is not one'],
  ['a PDF', () => '%PDF-1.4\n%%EOF', 'This is a PDF file'],
  ['a HEIC photo', () => Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic'), 'Export it as a JPEG'],
  ['a cut JPEG', () => halfOf(noise().jpeg()), 'JPG file is cut off'],
  ['a cut PNG', () => halfOf(noise().png()), 'PNG file is cut off'],
  ['a cut GIF', () => halfOf(noise().gif()), 'GIF file is cut off'],
  ['a cut WebP', () => halfOf(noise().webp()), 'WEBP file is cut off'],
  ['a cut SVG', () => '<svg viewBox="0 0 8 8"><rect width="8"/>', 'SVG file is cut off'],
  ['deeply nested groups', () => `<svg>${'<g>'.repeat(350_000)}`, 'more than 256 deep'],
  ['too many pixels', hugePng, '400 megapixels'],
  ['too many bytes', () => Buffer.alloc(91 * 1024 ** 2), 'larger than 90 MB'],
])('%s is refused with the cause, and leaves nothing behind', async (_, make, cause) => {
  const count = () => sql(site, 'select count(*) as total from media_images')
  const before = await count()
  const { status, json } = await upload(site, await make())
  expect([Math.floor(status / 100), json.message]).toEqual([4, expect.stringContaining(cause)])
  expect(await count()).toEqual(before)
})

test('deleting an image in use says where it is used, and needs that to have been seen', async () => {
  const { id, address } = await storedFrom(await picture(1000, 500).png().toBuffer())
  await save(site, `/admin/media/${id}`, { alt: 'A red field' })
  const stale = await site.form(`/admin/media/${id}`, 'Delete')
  await save(site, '/admin/articles/1', { cover: address })
  await save(site, '/admin/articles/2', { body: `![](${address})` })
  await save(site, '/admin/settings', { logo: address })
  expect((await site.get('/blog/your-site-is-up')).text).toMatch(
    /-480\.webp 480w[^>]*width="1000" height="500" alt="A red field"/,
  )

  const { html: text } = await stale.submit()
  expect(text).toContain(
    'in use: Site settings; Articles: Your site is up; Articles: Arrange a page with widgets.',
  )
  expect((await site.get(address)).status).toBe(200)
  await stale.submit()
  for (const each of [address, address.replace('.webp', '-480.webp')])
    expect((await site.get(each)).status).toBe(404)
})

test('an SVG keeps the styles that it has put in entities', async () => {
  const svg =
    '<!DOCTYPE svg [<!ENTITY st0 "fill:lime">]><svg viewBox="0 0 8 8"><rect width="8" height="8" style="&st0;"/></svg>'
  expect(await cornerOf((await storedFrom(svg)).bytes)).toEqual([0, 255, 0, 255])
})

test('any SVG is cleaned or refused, in a time that grows no faster than its length', async () => {
  const pieces = [
    ...`<svg> </svg> <g> <g/> </g> </x> <script> < > <!-- <![CDATA[ ]] " ' &a; & &# a <? <!`.split(
      ' ',
    ),
    ...['<a ', 'b="c" ', 'onload="c" ', '<!ENTITY a ', ' '],
  ]
  const clean = (text) =>
    site
      .run(() => cleanSvg(`<svg>${text}</svg>`))
      .catch((error) => (error.status === 422 ? '' : Promise.reject(error)))
  for (const shape of [['', '<g>'], ['', '<x>', '', '</y>'], ...shapesOf(pieces, 60, 19)]) {
    await expectLinear(
      async (size) =>
        expect((await clean(textOf(shape, size))) ?? '').not.toMatch(/<script|<[^>]* onload="/),
      160_000,
      shape,
    )
  }
})

test('a drawing that is parsed in pieces comes out whole', async () => {
  const content = `<text>${'я😀&amp;'.repeat(20_000)}</text><path d="${'M0 0'.repeat(20_000)}"></path>`
  const { bytes } = await storedFrom(`<svg viewBox="0 0 8 8">${content}</svg>`)
  expect(String(bytes).endsWith(`>${content}</svg>`)).toBe(true)
})

/** A conversion that has its turn until it is ended. */
function heldConversion(pixels) {
  const held = { started: false }
  const ended = new Promise((resolve) => (held.end = resolve))
  held.done = queueConversion(async (makeRoom) => {
    await makeRoom(pixels)
    held.started = true
    await ended
  })
  return held
}

test('two small images are converted at a time, and a huge one alone', async () => {
  const all = [1e6, 1e6, 200e6, 1e6].map(heldConversion)
  const started = async () => (await site.get('/up'), all.map((each) => each.started))
  const seen = []
  for (const held of all) {
    seen.push(await started())
    held.end()
  }
  await Promise.all(all.map(({ done }) => done))
  expect(seen).toEqual([
    [true, true, false, false],
    [true, true, false, false],
    [true, true, true, false],
    [true, true, true, true],
  ])
})

test('uploads wait their turn while pages are served, and one too many is refused at once', async () => {
  const photo = await picture().png().toBuffer()
  const held = heldConversion(200e6)
  const uploads = Array.from({ length: 33 }, () => upload(site, photo))
  try {
    const { status, headers, json } = await Promise.race(uploads)
    expect([status, headers.get('retry-after'), json.message]).toEqual([
      503,
      '5',
      expect.stringContaining('too many images'),
    ])
    expect((await site.visitor().get('/login')).status).toBe(200)
  } finally {
    held.end()
  }
  expect((await Promise.all(uploads)).filter(({ status }) => status === 201)).toHaveLength(32)
})

test('a stored gallery follows the alt texts of its images', async () => {
  const { id, address } = await storedFrom(await picture().png().toBuffer())
  const settings = { images: [{ image: address }] }
  await site.run(() =>
    layouts().publish('path:/', (layout) => layout.add('main', { widget: 'gallery', settings })),
  )
  for (const alt of ['At dawn', 'At dusk']) {
    await save(site, `/admin/media/${id}`, { alt })
    expect((await site.visitor().get('/')).text).toContain(`alt="${alt}"`)
  }
})
