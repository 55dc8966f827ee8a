import { slugFrom } from 'flute-cms'
import { expect, test } from 'vitest'
import { plainNumber } from '../../../core/fields/browser/typed-numbers.ts'
import { parseValues } from '../../../core/fields/field-values.ts'
import { FieldLanguages } from '../../../core/fields/languages.ts'
import { Container } from '../../../core/kernel/container.ts'

test.each([
  ['de', 'BÜCHER & Größe', 'buecher-groesse'],
  ['de-AT', 'Bu\u0308cher', 'buecher'],
  ['en', 'Bücher', 'bucher'],
  ['da', 'Blåbær på øen', 'blaabaer-paa-oeen'],
  ['sv', 'Räksmörgås', 'raksmorgas'],
  ['tr', 'İstanbul’da Işık', 'istanbulda-isik'],
  ['uk', 'Гарний Київ, Юрій', 'harnyi-kyiv-yurii'],
  ['ru', 'Объявление: хороший день', 'obyavlenie-khoroshiy-den'],
  ['en', '東京のラーメン café', '東京のラーメン-cafe'],
  ['ja', '東京', '東京'],
  ['en', '東京大学', '東京大学'],
  ['ru', '寿司 menu', '寿司-menu'],
  ['zh', '北京', 'bei-jing'],
  ['zh', '你好', 'ni-hao'],
  ['en', '欢迎', 'huan-ying'],
  ['en', '你好世界', 'ni-hao-shi-jie'],
  ['en', 'مرحبا بالعالم', 'مرحبا-بالعالم'],
  ['en', 'feed.xml', 'feed-xml'],
])('on a site in %s, "%s" has the slug %s', (language, title, slug) => {
  const site = new Container().value(FieldLanguages, { site: [language] })
  expect(site.run(() => slugFrom(title))).toBe(slug)
})

test.each([
  ['en', '12,5', 12.5],
  ['en', '1,234', 1234],
  ['en', '0,125', 0.125],
  ['en', '1,234,567.5', 1234567.5],
  ['en', '1e3', 1000],
  ['ru', '1,234', 1.234],
  ['ru', '−1\u202f234,5', -1234.5],
  ['de', '1.234,5', 1234.5],
  ['de', '1.234.567', 1234567],
  ['ja', '１２．５', 12.5],
  ['de-CH', '1,234', NaN],
  ['en', '1,2,3', NaN],
  ['en', '12 5', NaN],
  ['en', '1.2,5', NaN],
])('in %s, "%s" is %d', (language, typed, number) => {
  expect(Number(plainNumber(typed, language))).toBe(number)
})

const link = (url) => parseValues({ url: { type: 'url', label: 'Link' } }, { url })

test.each([
  'about.html',
  'menu.pdf',
  'index.php?x',
  'README.md',
  'a.tar.gz',
  'photos.zip',
  'docs/a.htm#b',
])('the link %s is not taken for a site', (url) =>
  expect(link(url).refusals.get('url')[0].phrase).toBe('file_link'),
)

test.each(['example.com', 'example.pl/a.html', 'пример.рф', 'www.gov.md', 'a.org:8080?x'])(
  'the link %s gets its scheme',
  (url) => expect(link(url).values.url).toBe(`https://${url}`),
)
