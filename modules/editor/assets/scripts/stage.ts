import { onKey } from './keys.ts'
import { redraw } from './redraw.ts'
import { state } from './state.ts'

/** A desktop page is shrunk to fit, because at the stage's own width it would lay out as a tablet's. */
const WIDTHS = { desktop: 1240, tablet: 768, phone: 390 }

type Device = keyof typeof WIDTHS

/** The real page, in a frame, kept in step with the draft. */
export class Stage {
  readonly frame = document.createElement('iframe')
  scale = 1
  readonly #holder: HTMLElement
  readonly #decorate: (stage: Stage) => void
  #device: Device = innerWidth < 700 ? 'phone' : 'desktop'
  #shown = { address: '', version: '' }
  #loading?: AbortController
  #scrolled = 0

  /** @param decorate Is called whenever the page, its size or the editor's state has changed. */
  constructor(holder: HTMLElement, decorate: (stage: Stage) => void) {
    this.#holder = holder
    this.#decorate = decorate
    this.frame.title = document.title
    this.frame.addEventListener('load', () => this.#loaded())
    new ResizeObserver(() => this.use(this.#device)).observe(holder)
  }

  get page(): Document {
    return this.frame.contentDocument!
  }

  use(device: Device): void {
    this.#device = device
    const { clientWidth, clientHeight } = this.#holder
    const width =
      device === 'desktop'
        ? Math.max(clientWidth, WIDTHS.desktop)
        : device === 'phone'
          ? Math.min(clientWidth, WIDTHS.phone)
          : WIDTHS.tablet
    this.scale = Math.min(1, clientWidth / width)
    Object.assign(this.frame.style, {
      width: `${width}px`,
      height: `${clientHeight / this.scale}px`,
      left: `${(clientWidth - width * this.scale) / 2}px`,
      scale: this.scale,
    })
    for (const button of document.querySelectorAll<HTMLElement>('[data-device]'))
      button.ariaPressed = String(button.dataset.device === device)
    this.#changed()
  }

  async show(): Promise<void> {
    const { address: path, mode, version, replaced } = state()
    const address = `${path}?preview-layout=${encodeURIComponent(mode)}${replaced ? '&preview-home=standard' : ''}`
    const before = this.#shown
    this.#shown = { address, version }
    if (address === before.address && version === before.version) return this.#changed()

    this.#loading?.abort()
    const { signal } = (this.#loading = new AbortController())
    this.#holder.ariaBusy = 'true'
    if (address !== before.address || mode !== 'edit') return this.#load()
    const html = await fetch(address, { signal })
      .then(
        (response) => response.text(),
        () => undefined,
      )
      .catch(() => undefined)
    if (signal.aborted) return
    if (html === undefined || !redraw(this.page, html)) return this.#load()
    this.#holder.ariaBusy = null
    this.#changed()
  }

  /** A point of the page, in the editor's own window. */
  toEditor(x: number, y: number): [x: number, y: number] {
    const { left, top } = this.frame.getBoundingClientRect()
    return [left + x * this.scale, top + y * this.scale]
  }

  #load(): void {
    if (!this.frame.isConnected)
      return void this.#holder.append(Object.assign(this.frame, { src: this.#shown.address }))
    this.#scrolled = this.frame.contentWindow!.scrollY
    // Replaced, so that the back button leaves the editor.
    this.frame.contentWindow!.location.replace(this.#shown.address)
  }

  #loaded(): void {
    const { page } = this
    page.defaultView!.scrollTo({ top: this.#scrolled, behavior: 'instant' })
    // A link or a form would take the frame away from the page that is being edited.
    page.addEventListener(
      'click',
      (event) => {
        const link = (event.target as Element).closest<HTMLAnchorElement>('a[href]')
        if (!link) return
        event.preventDefault()
        const language = new URLSearchParams(link.search).get('lang')
        if (language)
          page.location.replace(`${this.#shown.address}&lang=${encodeURIComponent(language)}`)
      },
      true,
    )
    page.addEventListener('submit', (event) => event.preventDefault(), true)
    page.addEventListener('keydown', onKey)
    this.#holder.ariaBusy = null
    this.#changed()
  }

  #changed(): void {
    if (this.frame.contentDocument?.readyState === 'complete') this.#decorate(this)
  }
}
