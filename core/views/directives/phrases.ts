import { Assets } from '../../assets/assets.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { __, locale } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { packageFile } from '../../kernel/paths.ts'
import { attributesToHtml } from '../attributes.ts'
import { callNaming, type Directive } from '../directive.ts'
import type { Frame } from '../frame.ts'

/** `@phrases('shop.cart')` hands those phrases to the page's scripts, as `flutePhrases`. */
async function handToScripts(this: Frame, ...prefixes: (string | string[])[]): Promise<void> {
  for (const prefix of prefixes.flat()) {
    const phrases = inject(Phrases).under(locale(), prefix)
    if (Object.keys(phrases).length === 0) {
      throw new FluteError('E_PHRASE_MISSING', `There is no phrase at or under "${prefix}".`, {
        hint: 'Give a key, or the start of some.',
      })
    }
    // A file and not inline code, so that it also runs under a strict content security policy.
    const { url } = await inject(Assets).serve(packageFile('core/i18n/browser/phrases.ts'))
    const script = `<script ${attributesToHtml({ src: url, 'data-phrases': JSON.stringify(phrases) })}></script>\n`
    this.push('head', script, { key: `phrases ${prefix}` })
  }
}

export const PHRASE_DIRECTIVES: Directive[] = [
  ...['t', 'lang'].map((name): Directive => ({
    name,
    arguments: [1, 2],
    run: __,
    compile: callNaming('phrase'),
  })),
  { name: 'phrases', silent: true, run: handToScripts },
]
