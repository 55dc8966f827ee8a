import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { live, moduleFiles } from '../../support/sites.ts'
import { YOYO_FILES } from '../../support/yoyo-site.ts'

test('check reports what a live component does in vain, and nothing in those that work', async () => {
  const folder = siteFolder(
    moduleFiles('demo', {
      ...YOYO_FILES,
      ...live(
        'vain',
        `@Prop() kept = 0; count = 0; title = ''
queryString = ['kpet']
@Action() raise() { this.count++ }
@Action() leave() { redirect('/away') }
@Action() go() { return redirect('/away') }`,
        `<div>
<ul yoyo:ignore>{{ kept }}</ul> <ul yoyo:ignore="always">{{ kept }}</ul>
<form><input name="q"></form> <form method="get"><input name="q"></form>
<input name="loose" yoyo:on="keyup">
<form yoyo:post="go"><input name="title"></form>
{{ this.kept }} {{ this.kpet }}
<a yoyo:val.title="x"></a></div>`,
      ),
      'components/inline.ts': `export default class extends LiveComponent {\nrender() { return '<p>Hi</p>' } }`,
      'views/pages/slot.edge': '<x-vain>{{ this.kept }}</x-vain>',
    }),
  )
  await folder.flute('module:install', 'demo')
  const { errors, warnings } = await folder.json('check')
  expect(errors).toEqual([])
  const places = warnings.map(
    ({ type, file, line, column }) => `${file?.split('/').pop()}:${line}:${column} ${type}`,
  )
  expect(places.sort()).toEqual([
    'inline.ts:2:19 W_HTML_AS_TEXT',
    'slot.edge:1:1 W_SLOT',
    'slot.edge:1:12 W_THIS',
    'vain.edge:2:1 W_LIVE_MARKUP',
    'vain.edge:3:1 W_LIVE_MARKUP',
    'vain.edge:4:1 W_LIVE_MARKUP',
    'vain.edge:5:22 W_LIVE_MARKUP',
    'vain.edge:6:20 W_THIS',
    'vain.edge:7:1 W_LIVE_MARKUP',
    'vain.ts:2:1 W_LIVE_MEMBER',
    'vain.ts:3:21 W_LIVE_MEMBER',
    'vain.ts:4:21 W_LIVE_REDIRECT',
  ])
})
