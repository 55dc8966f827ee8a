const uploaderOf = ({ target }: Event): HTMLElement | null =>
  (target as Element).closest?.('[data-uploader]')

/** Files go up one at a time, so that each one's progress means something. */
let queue = Promise.resolve()

/** Resolves to the reason if the file is not taken. `fetch` cannot tell how much has been sent. */
function send(
  file: File,
  settings: DOMStringMap,
  onProgress: (share: number) => void,
): Promise<string | undefined> {
  if (file.size > Number(settings.maxBytes)) return Promise.resolve(settings.tooLarge)
  return new Promise((resolve) => {
    const request = new XMLHttpRequest()
    const body = new FormData()
    body.set('file', file)
    request.open('POST', settings.uploader!)
    request.responseType = 'json'
    request.setRequestHeader('Accept', 'application/json')
    request.setRequestHeader('X-CSRF-Token', settings.token!)
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total)
    request.onloadend = () => {
      const fallback = request.status === 413 ? settings.stopped : settings.failed
      resolve(request.status === 201 ? undefined : (request.response?.message ?? fallback))
    }
    request.send(body)
  })
}

function upload(uploader: HTMLElement, files: File[]): void {
  const list = uploader.querySelector('.library__uploads')!
  for (const earlier of list.querySelectorAll('[role=alert]')) earlier.parentElement!.remove()
  for (const file of files) {
    const row = list.appendChild(document.createElement('li'))
    const [name, note] = [document.createElement('strong'), document.createElement('span')]
    const progress = Object.assign(document.createElement('progress'), {
      value: 0,
      ariaLabel: file.name,
    })
    name.textContent = file.name
    row.append(name, progress, note)
    queue = queue.then(async () => {
      const reason = await send(file, uploader.dataset, (share) => {
        progress.value = share
        if (share === 1) note.textContent = uploader.dataset.working!
      })
      progress.remove()
      if (reason) return void Object.assign(note, { role: 'alert', textContent: reason })
      row.remove()
      window.Yoyo.emit('media.uploaded')
    })
  }
}

document.addEventListener('change', (event) => {
  const [uploader, input] = [uploaderOf(event), event.target as HTMLInputElement]
  if (!uploader || !input.files) return
  upload(uploader, [...input.files])
  input.value = ''
})

for (const name of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(name, (event) => {
    const uploader = uploaderOf(event)
    if (!uploader || !event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    uploader.classList.toggle('library--over', name === 'dragover')
    if (name === 'drop') upload(uploader, [...event.dataTransfer.files])
  })
}

export {}
