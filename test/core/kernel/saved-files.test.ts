import { config, renderString, route, view } from 'flute-cms'
import { expect, test } from 'vitest'
import { failureOf, siteFor, withViews } from '../../support/sites.ts'

const SAVED_AS = {
  'a BOM': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
}

const FILES = {
  '.env': 'APP_URL=https://example.com/сайт\nOTHER=1\n',
  'flute.config.json': '{\n  // A comment\n  "app": { "name": "Флейта", },\n}\n',
  'modules/demo/module.json': '{\n"key": "demo", "name": "Демо", "version": "1.0.0", /* c */\n}\n',
  'modules/demo/i18n/en/demo.json': '{\n"hi": "Привет",\n}\n',
  'modules/demo/routes.ts': `export default (router: any) => {\n  router.get('/я', () => '').name('demo')\n}\n`,
  'modules/demo/views/page.edge': `@if(true)\n@t('demo.hi'), мир\n@endif\n`,
  'modules/demo/assets/a.scss': `@use 'part';\na { content: 'я' }\n`,
  'modules/demo/assets/_part.scss': `b { content: 'ю' }\n`,
}

test.each(Object.entries(SAVED_AS))(
  'files saved with %s load as the clean ones do',
  async (_, save) => {
    const files = Object.fromEntries(
      Object.entries(FILES).map(([name, text]) => [name, save(text)]),
    )
    const site = await siteFor({ files, modules: ['demo'] })
    expect((await site.render(view('demo::page'))).trimEnd()).toBe('Привет, мир')
    expect(await site.run(() => [config('app.name'), decodeURI(route('demo'))])).toEqual([
      'Флейта',
      '/сайт/я',
    ])
    const css = (await site.get(await site.render(renderString(`{{ assetUrl('demo::a.scss') }}`))))
      .text
    expect(css).toMatch(/b\{content:"(ю|\\44e)"\}a\{content:"(я|\\44f)"\}/)
  },
)

test('a file in a legacy encoding is refused, with the place and the remedy', async () => {
  const site = await siteFor(withViews({ page: Buffer.from('one\ncaf\xe9', 'latin1') }))
  expect(await failureOf(site.render(view('page')))).toMatchObject({
    code: 'E_ENCODING',
    place: { line: 2, column: 4 },
    hint: expect.stringContaining('UTF-8'),
  })
})
