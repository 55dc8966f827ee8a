import { delegate } from './delegate.ts'
import { RelationPicker } from './relation-picker.ts'

const SEARCH = '[data-relation] [role=combobox]'
/** Safari ends a composition before it tells of the key that did so, and marks that key with this code. */
const COMPOSING_KEY = 229

const pickers = new WeakMap<Element, RelationPicker>()

function pickerAt(element: Element): RelationPicker {
  const input = element.closest('[data-relation]')!.querySelector<HTMLInputElement>(SEARCH)!
  if (!pickers.has(input)) pickers.set(input, new RelationPicker(input))
  return pickers.get(input)!
}

function drawAll(): void {
  for (const input of document.querySelectorAll(SEARCH)) pickerAt(input).draw()
}

drawAll()
document.addEventListener('yoyo:updated', drawAll)

// A search changes nothing, so the form around it does not hear of it.
for (const name of ['input', 'change', 'compositionend'])
  addEventListener(
    name,
    (event) => {
      const input = event.target as Element
      if (!input.matches?.(SEARCH)) return
      event.stopPropagation()
      if (name !== 'change') pickerAt(input).typed(Boolean((event as InputEvent).isComposing))
    },
    true,
  )

/** Says whether the key was the picker's. */
function press(picker: RelationPicker, key: string): boolean {
  if (key === 'Enter') return picker.takesEnter()
  if (key === 'ArrowDown' || key === 'ArrowUp') picker.move(key === 'ArrowDown' ? 1 : -1)
  else if (key === 'Escape' && picker.isOpen) picker.close()
  else return false
  return true
}

// Before the page's own keys: Escape closes the list, and not the dialog or the panel around it.
addEventListener(
  'keydown',
  (event) => {
    const input = event.target as Element
    if (!input.matches?.(SEARCH) || event.isComposing || event.keyCode === COMPOSING_KEY) return
    if (!press(pickerAt(input), event.key)) return
    event.preventDefault()
    event.stopPropagation()
  },
  true,
)

delegate<HTMLInputElement>('click', SEARCH, (input) => {
  const picker = pickerAt(input)
  if (picker.isOpen) return
  input.select()
  void picker.open()
})

delegate('focusout', SEARCH, (input) => {
  // The window itself has lost the focus, perhaps to look a name up.
  if (document.activeElement !== input) pickerAt(input).close({ leaving: true })
})

// The input keeps the focus, under a finger too.
delegate('mousedown', '.relation__popup', (_, event) => event.preventDefault())

delegate('click', '[data-relation] [role=option]', (option) =>
  pickerAt(option).choose([...option.parentElement!.children].indexOf(option)),
)

delegate<HTMLButtonElement>('click', '.relation__chosen button, [data-relation-clear]', (button) =>
  pickerAt(button).remove(button.value || undefined),
)
