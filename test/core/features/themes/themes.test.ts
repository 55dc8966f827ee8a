import { renderString, themes, view } from 'flute-cms'
import { expect, test } from 'vitest'
import { failureOf, siteFor, themeFiles } from '../../../support/sites.ts'

test('a theme that overrides one file inherits the rest, with no restart', async () => {
  const layout = `<div id="mine">@include('partials.header')@yield('content')</div>`
  const site = await siteFor({
    modules: ['blog'],
    files: themeFiles('mine', { 'views/layouts/app.edge': layout }),
  })
  expect((await site.get('/blog')).text).not.toContain('id="mine"')
  await site.run(() => themes().activate('mine'))
  expect((await site.get('/blog')).text).toMatch(
    /^<div id="mine"><header class="site-header">.*blog-card/s,
  )
})

test("each view, component, asset and phrase falls back on its own, a module's too", async () => {
  const files = {
    ...themeFiles('mid', {
      'views/a.edge': `mid @yield('x')`,
      'views/modules/blog/components/date.edge': 'DATE',
      'i18n/en/blog.json': { title: 'Journal' },
      'assets/modules/blog/blog.scss': 'mid { top: 0 }',
    }),
    ...themeFiles(
      'top',
      {
        'views/a.edge': `@extends('parent::a')@section('x', 'top')`,
        'views/modules/blog/pages/show.edge': `@extends('parent::pages.show')@section('title', 'Own')`,
      },
      { extends: 'mid' },
    ),
  }
  const site = await siteFor({ modules: ['blog'], files, theme: 'top' })
  expect(await site.render(view('a'))).toBe('mid top')
  expect((await site.get('/blog/your-site-is-up')).text).toMatch(
    /<title>Own · Flute.*DATE.*All articles/s,
  )
  expect((await site.get('/')).text).toContain('DATE')
  expect((await site.get('/blog')).text).toContain('<h1>Journal</h1>')
  expect(
    (await site.get(await site.render(renderString(`{{ assetUrl('blog::blog.scss') }}`)))).text,
  ).toContain('mid{top:0}')
})

test('a cycle or a missing parent is named, and the theme is refused', async () => {
  const files = {
    ...themeFiles('a', {}, { extends: 'b' }),
    ...themeFiles('b', {}, { extends: 'a' }),
    ...themeFiles('c', {}, { extends: 'gone' }),
  }
  const site = await siteFor({ files })
  expect((await failureOf(site.run(() => themes().activate('a')))).message).toContain('a -> b -> a')
  expect((await failureOf(site.run(() => themes().activate('c')))).message).toContain(
    '"c" extends "gone"',
  )
})
