// @ts-expect-error Its types are written as CommonJS, and its code is a module.
export * from 'preact/compat'
export { default } from 'preact/compat'
// It passes these on, but a bundle drops such an `export *` unless it stands in the entry.
export * from 'preact/hooks'
