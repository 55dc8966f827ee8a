import { delegate } from './delegate.ts'

const KEPT = '[data-autosave] form[data-unsaved-warning]'
const PAUSE = 2000

/** The ids of the forms that hold something which the server has not heard of. */
const unsent = new Set<string>()
let timer: ReturnType<typeof setTimeout> | undefined

function sendAll(): void {
  clearTimeout(timer)
  timer = undefined
  for (const id of unsent) {
    const form = document.getElementById(id)
    unsent.delete(id)
    // What fails goes along with the next change, or when the tab is left.
    if (form) void window.Yoyo.notify(form, 'autosave').then((isKept) => isKept || unsent.add(id))
  }
}

function sendSoon({ id }: Element): void {
  unsent.add(id)
  timer ??= setTimeout(sendAll, PAUSE)
}

delegate('input', KEPT, sendSoon)
delegate('change', KEPT, sendSoon)
delegate('click', `${KEPT} .repeat button`, (button) => sendSoon(button.closest('form')!))

/** The forms that are being saved. An autosave that came after the save would offer what is saved already. */
const saving = new Set<string>()

delegate('submit', KEPT, ({ id }) => {
  saving.add(id)
  unsent.delete(id)
})

addEventListener('form:saved', () => saving.clear())

// A save may be refused, or end in a question. `form:saved` comes just after an update.
for (const name of ['yoyo:updated', 'yoyo:failed'])
  addEventListener(name, () =>
    setTimeout(() => {
      const form = document.querySelector(KEPT)
      if (form && saving.delete(form.id)) sendSoon(form)
    }),
  )

// The question before leaving gives a long text the time that a closing tab would not.
for (const name of ['beforeunload', 'pagehide']) addEventListener(name, sendAll)
document.addEventListener('visibilitychange', () => document.hidden && sendAll())

addEventListener('form:restored', () =>
  document.querySelector(KEPT)?.dispatchEvent(new Event('input', { bubbles: true })),
)
