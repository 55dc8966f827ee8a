import { existsSync, readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { PROJECT } from './support/cli.ts'

const pages = [
  'README.md',
  ...readdirSync(`${PROJECT}/docs`, { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'))
const anchorsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('every link in the manual leads to a file and a heading', () => {
  const links = pages.flatMap((page) =>
    [
      ...readFileSync(path.join(PROJECT, page), 'utf8').matchAll(
        /\]\((?!https?:)([^)#]+)#?([^)]*)\)/g,
      ),
    ].map(([link, target, anchor]) => {
      const file = path.join(PROJECT, page, '..', target)
      return {
        page,
        link,
        works: existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)),
      }
    }),
  )
  expect(links.length).toBeGreaterThan(pages.length)
  expect(links.filter(({ works }) => !works)).toEqual([])
})
