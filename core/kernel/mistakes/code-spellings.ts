export const CODE_SPELLINGS = {
  /** What a class declares, and Flute would ignore. */
  member: {
    onInit: 'Call it mount().',
  },
}
