import { delegate } from './delegate.ts'

/** Asks whichever module has added an element with `data-image-picker` to let the admin choose. */
export function pickImage(chosen: (address: string, alt: string) => void): void {
  document.dispatchEvent(new CustomEvent('image:pick', { detail: chosen }))
}

function enter(container: Element | null, value: string): void {
  const input = container!.querySelector<HTMLInputElement>('input[type=text]')!
  input.value = value
  for (const name of ['input', 'change']) input.dispatchEvent(new Event(name, { bubbles: true }))
}

delegate('click', '[data-image-field] [data-pick-image]', (button) => {
  const field = button.closest('[data-image-field]')
  pickImage((address) => enter(field, address))
})

delegate('click', '[data-clear-image]', (button) => enter(button.closest('[data-image-field]'), ''))

delegate<HTMLInputElement>('change', '[data-color] [type=color]', (swatch) =>
  enter(swatch.parentElement, swatch.value),
)
