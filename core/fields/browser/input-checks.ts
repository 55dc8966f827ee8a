import { isAmbiguousNumber, plainNumber, unambiguousNumber } from './typed-numbers.ts'

const NUMBER = 'input[data-number]'
const language = (): string => document.documentElement.lang || navigator.language

/** What a browser would say of a number in its own control, with the same limits. */
function faultOf(input: HTMLInputElement, text: string): string {
  const probe = Object.assign(document.createElement('input'), { type: 'number' })
  for (const name of ['min', 'max', 'step'] as const) probe[name] = input[name]
  probe.value = text
  return text && !probe.value ? input.dataset.number! : probe.validationMessage
}

/** Rewrites what was typed as a server reads numbers, or keeps the form from being sent. */
function settle(input: HTMLInputElement): void {
  const isDoubtful =
    input.value !== input.defaultValue && isAmbiguousNumber(input.value, language())
  const text = plainNumber(input.value, language())
  const fault = isDoubtful ? input.dataset.number! : faultOf(input, text)
  input.setCustomValidity(fault)
  if (!fault) input.value = unambiguousNumber(text, language())
}

const listen = (name: string, listener: (input: HTMLInputElement, event: Event) => void): void =>
  addEventListener(
    name,
    (event) => {
      const input = event.target as HTMLInputElement
      if (input.matches?.(NUMBER)) listener(input, event)
    },
    true,
  )

listen('input', (input) => input.setCustomValidity(''))
listen('change', settle)
listen('keydown', (input, event) => (event as KeyboardEvent).key === 'Enter' && settle(input))

// A form with `novalidate` would send a half-filled date as an empty one. A live form says so itself.
addEventListener(
  'submit',
  (event) => {
    const inputs = [...(event.target as HTMLFormElement).querySelectorAll('input')]
    const wrong = inputs.find(
      (input) =>
        (input.validity.badInput && !input.hasAttribute('yoyo:val')) ||
        (input.matches(NUMBER) && input.validity.customError),
    )
    if (!wrong) return
    event.preventDefault()
    event.stopPropagation()
    wrong.reportValidity()
  },
  true,
)
