import { isPlainClick } from './plain-click.ts'

/** All that players and maps need. It leaves out taking the visitor's page elsewhere. */
const SANDBOX =
  'allow-scripts allow-same-origin allow-forms allow-popups allow-popups-to-escape-sandbox allow-presentation'

/** A link to a video or a map, which a click replaces with the thing itself. */
class Embed extends HTMLElement {
  #isBlocked = false

  constructor() {
    super()
    this.addEventListener('click', (event) => {
      const isOnLink = (event.target as Element).closest('.w-embed__link')
      if (!isOnLink || !isPlainClick(event) || this.#isBlocked) return
      event.preventDefault()
      this.#load()
    })
  }

  #load(): void {
    const frame = Object.assign(document.createElement('iframe'), {
      title: this.dataset.title,
      allow: 'autoplay; encrypted-media; fullscreen; picture-in-picture',
      // YouTube plays nothing for a site that does not say who it is.
      referrerPolicy: 'strict-origin-when-cross-origin',
      src: this.dataset.frame,
    })
    frame.setAttribute('sandbox', SANDBOX)
    const cover = [...this.children]
    document.addEventListener('securitypolicyviolation', (violation) => {
      const { disposition, effectiveDirective, blockedURI } = violation
      const isFrameRefused = disposition === 'enforce' && effectiveDirective === 'frame-src'
      if (isFrameRefused && blockedURI.startsWith(new URL(frame.src).origin))
        this.#becomeLink(cover)
    })
    this.replaceChildren(frame)
    frame.focus()
  }

  /** The site's policy allows no such frame, so the link is all that there can be. */
  #becomeLink(cover: Element[]): void {
    if (this.#isBlocked) return
    this.#isBlocked = true
    this.replaceChildren(...cover)
    this.querySelector('.w-embed__notice')!.textContent = this.dataset.blocked!
    this.querySelector('a')!.focus()
  }
}

customElements.define('flute-embed', Embed)
