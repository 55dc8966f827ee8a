const dialog = document.querySelector<HTMLDialogElement>('[data-image-picker]')!

let chosen: (address: string, alt: string) => void

document.addEventListener('image:pick', (event) => {
  chosen = (event as CustomEvent).detail
  dialog.showModal()
})

dialog.addEventListener('click', ({ target }) => {
  const { picked, alt = '' } =
    (target as Element).closest<HTMLElement>('[data-picked]')?.dataset ?? {}
  if (!picked) return
  dialog.close()
  chosen(picked, alt)
})

export {}
