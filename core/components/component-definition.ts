import type { ComponentClass, FunctionComponent } from './component.ts'

export type ComponentDefinition = { name: string; owner: string; file?: string } & (
  | { kind: 'template'; file: string }
  | { kind: 'class'; type: ComponentClass }
  | { kind: 'function'; render: FunctionComponent }
)
