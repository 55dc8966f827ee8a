import type MarkdownIt from 'markdown-it'

/** The end of a struck-out text, and whatever punctuation follows it. */
const CLOSING_TILDES = /~~[*_.,:;!?)]{0,10}$/

/** Links `www.example.org` too, but no other name without a scheme: `readme.md` is no address. */
export function findBareAddresses({ linkify }: InstanceType<typeof MarkdownIt>): void {
  linkify.add('www.', {
    validate(text, at) {
      // The library knows where an address ends only after the slashes of a scheme.
      const rest = /^[^\s.]{1,63}\.\S{1,2000}/.exec(text.slice(at, at + 2100))?.[0]
      return rest ? Math.max(0, linkify.testSchemaAt(`//${rest}`, 'https:', 0) - 2) : 0
    },
    normalize: (match) => void (match.url = `https://${match.url}`),
  })

  const matchAtStart = linkify.matchAtStart.bind(linkify)
  linkify.matchAtStart = (text) => {
    const match = matchAtStart(text)
    if (match) match.url = match.url.replace(CLOSING_TILDES, '')
    return match
  }
}
