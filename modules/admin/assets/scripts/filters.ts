import { delegate } from './delegate.ts'

// A date changes with each digit that is typed, so only a choice applies itself.
delegate<HTMLSelectElement>('change', '[data-filters] select', ({ form }) => form!.requestSubmit())
