import { decodeHTMLAttribute } from 'entities/decode'
import { Attributes, classList } from '../../views/attributes.ts'
import type { Directive, DirectiveBody } from '../../views/directive.ts'
import { Frame } from '../../views/frame.ts'
import { SYNTAX } from '../../views/scanner/tokens.ts'
import { ATTRIBUTE_SPREAD, ATTRIBUTE_TEXT, compileCall, compileNestedSlot } from './compile-call.ts'
import { ComponentCall, MAIN_SLOT, propName, type Props } from '../component-call.ts'
import type { Components } from '../components.ts'
import { Slot } from '../slot.ts'
import { renderTemplateComponent } from '../template-component.ts'

type SlotParts = [name: string, body: DirectiveBody, attributes?: Props, scoped?: boolean]

/** A slot's content runs as part of the caller's template, with the `$context` of the component. */
export class SlotFrame extends Frame {
  constructor(
    readonly call: ComponentCall,
    writer: Frame,
    component: Frame,
  ) {
    super(writer.rendering, writer.state, writer.template, writer.caller)
    this.context = component.context
    this.sections = writer.sections
    this.borrowed = writer.borrowed
  }
}

function addSlot(
  call: ComponentCall,
  writer: Frame,
  [written, body, attributes, scoped]: SlotParts,
): Slot {
  const name = written === 'main' ? MAIN_SLOT : propName(String(written))
  const slot = new Slot(
    (frame, scope) => {
      const own = new SlotFrame(call, writer, frame)
      const rendering = body(own, scope)
      return own.finished ?? rendering
    },
    new Attributes(attributes),
    scoped,
    written,
  )
  call.slots.set(name, slot)
  return slot
}

function createCall(
  frame: Frame,
  name: string,
  props: Props | Attributes,
  slots: SlotParts[],
  nested: boolean,
): ComponentCall {
  const call = new ComponentCall(
    name,
    props instanceof Attributes ? props.all() : (props ?? {}),
    frame,
  )
  call.hasNestedSlots = nested
  for (const parts of slots) addSlot(call, frame, parts)
  return call
}

/** What `inject()` would give, without the walk through the scopes for each tag. */
const componentsOf = ({ rendering }: Frame): Components =>
  rendering.views.language.components as Components

type CallArguments = [name: string, props: Props, slots: SlotParts[], nested: boolean]

export const CALL_DIRECTIVES: Directive[] = [
  {
    name: SYNTAX.component,
    compile: compileCall,
    run(this: Frame, ...args: CallArguments) {
      return componentsOf(this).render(createCall(this, ...args))
    },
  },
  {
    name: 'component',
    arguments: [1, 2],
    block: true,
    silent: false,
    compile: compileCall,
    run(this: Frame, ...args: CallArguments) {
      const call = createCall(this, ...args)
      const components = componentsOf(this)
      const known = components.find(call.name, this.template?.source.file)
      const template = known ? undefined : this.rendering.views.find(call.name, this.template)
      return template ? renderTemplateComponent(call, template) : components.render(call)
    },
  },
  {
    name: SYNTAX.slot,
    compile: compileNestedSlot,
    // It is rendered at once, while the variables of a loop around it still have their values.
    async run(this: SlotFrame, ...parts: SlotParts) {
      const slot = addSlot(this.call, this, parts)
      if (!slot.scoped) await slot.renderWith(this)
    },
  },
  { name: 'slot', arguments: [1, 2], block: true, compile: compileNestedSlot },
  {
    name: ATTRIBUTE_TEXT,
    // The value is written as HTML, and the prop is the text that this HTML stands for.
    async run(this: Frame, body: DirectiveBody) {
      return decodeHTMLAttribute(await body(this))
    },
  },
  {
    name: ATTRIBUTE_SPREAD,
    run(earlier: Props, more?: Props | Attributes) {
      const later = (more instanceof Attributes ? more.all() : more) ?? {}
      const classes = earlier.class ? { class: classList([earlier.class, later.class]) } : {}
      return { ...earlier, ...later, ...classes }
    },
  },
]
