import { delegate } from './delegate.ts'

delegate('click', '[data-copies]', (button) => {
  document.querySelector<HTMLInputElement>(button.dataset.copies!)!.select()
  // Unlike `navigator.clipboard`, this also works on a site without HTTPS. If it fails, the text stays selected.
  if (!document.execCommand('copy')) return
  button.textContent = button.dataset.copied!
  button.focus()
})
