export {}

// Runs once for each `@phrases`, before the scripts that follow it.
const page = window as { flutePhrases?: Record<string, string> }
Object.assign((page.flutePhrases ??= {}), JSON.parse(document.currentScript!.dataset.phrases!))
