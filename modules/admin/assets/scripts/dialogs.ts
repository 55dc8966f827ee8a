import { delegate } from './delegate.ts'

delegate('click', '[data-opens]', ({ dataset }) =>
  (document.getElementById(dataset.opens!) as HTMLDialogElement).showModal(),
)

delegate('click', '[data-closes]', (button) => button.closest('dialog')?.close())

delegate<HTMLDialogElement, 'pointerdown'>(
  'pointerdown',
  'dialog',
  (dialog, { target, clientX, clientY }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect()
    if (
      target === dialog &&
      (clientX < left || clientX > right || clientY < top || clientY > bottom)
    )
      dialog.close()
  },
)
