import { createRequire } from 'node:module'

const load = createRequire(import.meta.url)

/** Loads a library on first use, and at once, so that a start which never needs it does not wait for it. */
export function onDemand<Library>(name: string): () => Library {
  let library: Library | undefined
  return () => (library ??= load(name) as Library)
}
