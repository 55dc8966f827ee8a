import { parseHtml } from './elements.ts'

const PATIENCE = 3000

const identityOf = (element: Element): string =>
  `${element.tagName} ${element.id || element.getAttribute('src') || element.getAttribute('href') || element.outerHTML}`

const added = new Set<string>()

/** Adds what a render pushed and the page does not have yet. It resolves when the styles have loaded. */
export async function addPushes(pushes: { stack: string; html: string }[]): Promise<void> {
  const loading: Promise<unknown>[] = []
  for (const { stack, html } of pushes) {
    for (const element of [...parseHtml(html).children]) {
      const identity = identityOf(element)
      const onPage = [...document.getElementsByTagName(element.tagName)].some(
        (each) => identityOf(each) === identity,
      )
      if (onPage || added.has(identity)) continue
      added.add(identity)
      if (element.matches('link[rel=stylesheet]')) {
        loading.push(
          new Promise((done) =>
            ['load', 'error'].forEach((name) => element.addEventListener(name, done)),
          ),
        )
      }
      document[stack === 'styles' || stack === 'head' ? 'head' : 'body'].append(element)
    }
  }
  await Promise.race([Promise.all(loading), new Promise((done) => setTimeout(done, PATIENCE))])
}
