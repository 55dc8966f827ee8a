import { renderString } from 'flute-cms'
import sharp from 'sharp'
import { expect, test } from 'vitest'
import { adminSite, picture, upload } from '../../support/panel.ts'
import { demo, sharedSite } from '../../support/sites.ts'

const ORIENTATIONS = [2, 3, 4, 5, 6, 7, 8]
const FRAME = { width: 64, height: 32, channels: 3 }

/** White with one black corner, which tells all eight orientations apart. */
const frameOf = (shade) =>
  Buffer.from(
    Array.from({ length: 64 * 32 * 3 }, (_, at) =>
      (at / 3) % 64 < 32 && at < 64 * 48 ? 0 : shade,
    ),
  )

const animation = (orientation) =>
  sharp(Buffer.concat([frameOf(255), frameOf(200)]), {
    raw: { ...FRAME, height: 64, pageHeight: 32 },
  })
    .withMetadata({ orientation })
    .webp({ lossless: true, delay: [70, 300], loop: 3 })
    .toBuffer()

const files = {
  'assets/tall.png': await picture(100, 17_000).png().toBuffer(),
  'assets/Photo.JPG': 'photo',
  'assets/hand.cur': 'cursor',
  'assets/parts/my фото.png': 'spaced',
  'assets/parts/_part.scss': `c { background: url('my фото.png') }`,
  'assets/Site.SCSS': `@use 'parts/part'; a { background: url(Photo.JPG); cursor: url(hand.cur) }`,
}
for (const each of ORIENTATIONS) files[`assets/${each}.webp`] = await animation(each)
const site = await sharedSite(demo(files))

const fileAt = (address) => `${site.root}/public${address}`
const converted = async (name) =>
  fileAt(/src="([^"]+)"/.exec(await site.render(renderString(`@at('demo::${name}')`)))[1])

test('a style sheet carries any file along, however its name is spelt', async () => {
  const address = await site.render(renderString(`{{ assetUrl('demo::Site.SCSS') }}`))
  const css = (await site.get(address)).text.replace(/\\([0-9a-f]+) ?/g, (_, code) =>
    String.fromCodePoint(parseInt(code, 16)),
  )
  const carried = [...css.matchAll(/url\("\.\/(.+?)"\)/g)].map(([, name]) =>
    site.get(`/assets/${name}`),
  )
  expect((await Promise.all(carried)).map(({ text }) => text)).toEqual([
    'spaced',
    'photo',
    'cursor',
  ])
})

test('an image that is too tall for WebP is scaled down', async () => {
  const { width, height } = await sharp(await converted('tall.png')).metadata()
  expect([width, height]).toEqual([96, 16_383])
})

test.each(ORIENTATIONS)(
  'an animation with the orientation %i is turned as a photo is',
  async (orientation) => {
    const corners = (image) =>
      image
        .resize(2, 2, { fit: 'fill', kernel: 'nearest' })
        .threshold(100)
        .removeAlpha()
        .raw()
        .toBuffer()
    const photo = await sharp(frameOf(255), { raw: FRAME })
      .withMetadata({ orientation })
      .png()
      .toBuffer()
    const upright = await sharp(photo, { autoOrient: true }).toBuffer()
    const file = await converted(`${orientation}.webp`)
    const { width } = await sharp(upright).metadata()
    expect(await sharp(file).metadata()).toMatchObject({
      width,
      pages: 2,
      delay: [70, 300],
      loop: 3,
    })
    for (const page of [0, 1])
      expect(await corners(sharp(file, { page }))).toEqual(await corners(sharp(upright)))
  },
)

test('the media library takes such an animation', async () => {
  const { json } = await upload(await adminSite(), await animation(6), 'a.webp')
  expect(json.address).toMatch(/-32x64\.webp$/)
})
