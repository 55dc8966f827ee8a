// The page's one copy of Preact. An island's imports of these three packages are pointed here.
export * from 'preact'
export * from 'preact/hooks'
export { jsx, jsxDEV, jsxs } from 'preact/jsx-runtime'
export { defineIslands } from './island-element.ts'
