import { isPlainClick } from './plain-click.ts'

/** How far a finger must go sideways to turn to another image, in pixels. */
const SWIPE = 48

/** Shows the images of the gallery that stands before it, one at a time, over the page. */
class Lightbox extends HTMLElement {
  #dialog?: HTMLDialogElement
  #links: HTMLAnchorElement[] = []
  #at = 0

  connectedCallback(): void {
    if (this.#dialog) return
    const dialog = (this.#dialog = this.querySelector('dialog')!)
    this.#links = [...this.previousElementSibling!.querySelectorAll('a')]
    for (const [index, link] of this.#links.entries()) {
      link.setAttribute('aria-haspopup', 'dialog')
      link.addEventListener('click', (event) => {
        if (!isPlainClick(event)) return
        event.preventDefault()
        this.#show(index)
        // The dialog gives the focus back to what had it, and Safari gives a clicked link none.
        link.focus({ preventScroll: true })
        dialog.showModal()
      })
    }
    dialog.addEventListener('click', ({ target }) => this.#onClick(target as Element))
    dialog.addEventListener('keydown', (event) => this.#onKey(event))
    this.#followSwipes(dialog)
  }

  get #right(): number {
    return this.matches(':dir(rtl)') ? -1 : 1
  }

  #part(name: string): HTMLElement {
    return this.querySelector(`.w-lightbox__${name}`)!
  }

  #show(index: number): void {
    const count = this.#links.length
    this.#at = (index + count) % count
    const link = this.#links[this.#at]!
    const { alt = '', srcset = '' } = link.querySelector('img') ?? {}
    const caption = link.closest('figure')?.querySelector('figcaption')?.textContent ?? ''
    const image = Object.assign(new Image(), {
      alt: alt === caption ? '' : alt,
      sizes: '100vw',
      srcset,
      src: link.href,
      draggable: false,
    })
    image.addEventListener('error', () => {
      if (image.isConnected) this.#part('failure').hidden = false
      image.remove()
    })
    this.#part('failure').hidden = true
    this.#part('picture').replaceChildren(image)
    this.#part('caption').textContent = caption
    this.#part('count').textContent = count > 1 ? `${this.#at + 1} / ${count}` : ''
  }

  #onClick(target: Element): void {
    if (target.closest('.w-lightbox__previous')) this.#show(this.#at - 1)
    else if (target.closest('.w-lightbox__next')) this.#show(this.#at + 1)
    else if (!target.closest('img, .w-lightbox__caption')) this.#dialog!.close()
  }

  #onKey(event: KeyboardEvent): void {
    const [at, right] = [this.#at, this.#right]
    const wanted = { ArrowRight: at + right, ArrowLeft: at - right, Home: 0, End: -1 }[event.key]
    if (wanted === undefined || event.altKey || event.metaKey) return
    event.preventDefault()
    this.#show(wanted)
  }

  #followSwipes(dialog: HTMLElement): void {
    let start: PointerEvent | undefined
    dialog.addEventListener('pointerdown', (event) => {
      // A second finger means a pinch.
      start = event.isPrimary && event.pointerType !== 'mouse' ? event : undefined
    })
    dialog.addEventListener('pointerup', ({ clientX, clientY }) => {
      if (!start) return
      const [across, down] = [clientX - start.clientX, clientY - start.clientY]
      if (Math.abs(across) > Math.max(SWIPE, Math.abs(down)))
        this.#show(this.#at - Math.sign(across) * this.#right)
    })
    // Once the visitor has zoomed in, a finger moves the image instead.
    visualViewport?.addEventListener('resize', () =>
      dialog.toggleAttribute('data-zoomed', visualViewport!.scale > 1.01),
    )
  }
}

customElements.define('flute-lightbox', Lightbox)
