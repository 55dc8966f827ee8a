// @ts-expect-error Its types are written as CommonJS, and its code is a module.
export * from 'preact/compat'
export { default } from 'preact/compat'
