import path from 'node:path'
import type * as Preact from 'preact'
import type * as Renderer from 'preact-render-to-string'
import type { ComponentCall, Props } from '../../components/component-call.ts'
import { Components } from '../../components/components.ts'
import { printChild } from '../../components/function-component.ts'
import type { IslandReference } from '../../components/island-reference.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import { digest } from '../../kernel/digest.ts'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { authorsPlace } from '../../kernel/problem.ts'
import { url } from '../../kernel/site-url.ts'
import { attributesToHtml } from '../../views/attributes.ts'
import { type Rendering, uid } from '../../views/fragment.ts'
import type { Frame } from '../../views/frame.ts'
import { Markup } from '../../views/markup.ts'
import { CurrentLive } from '../live/live-instance.ts'
import { IdScope, NO_BOX, slotProps } from './browser/both-sides.ts'
import { buildIsland, type BuiltIsland, exportsOf } from './built-island.ts'
import { packProps, unpackProps } from './sent-props.ts'

const preact = onDemand<typeof Preact>('preact')
const renderer = onDemand<typeof Renderer>('preact-render-to-string')

/** In development each build looks at its files, which once a fragment is enough. */
const builds = new WeakMap<Rendering, Map<string, Promise<BuiltIsland>>>()
/** How often each live render has had an island of one name and place. */
const counts = new WeakMap<object, Map<string, number>>()

function buildOnce(file: string, { rendering }: Frame): Promise<BuiltIsland> {
  const known = builds.get(rendering) ?? new Map<string, Promise<BuiltIsland>>()
  builds.set(rendering, known.set(file, known.get(file) ?? buildIsland(file)))
  return known.get(file)!
}

/** Inside a live component it is the same in every render, which is how an island keeps its state. */
function idOf({ file, exported }: IslandReference, key: unknown, { place }: ComponentCall): string {
  const live = injectIfBound(CurrentLive)
  if (!live) return uid()
  const where = key == null ? [place.line, place.column] : String(key)
  const name = digest(JSON.stringify([path.basename(file), exported, where]))
  const counted = counts.get(live) ?? new Map<string, number>()
  counts.set(live, counted.set(name, (counted.get(name) ?? 0) + 1))
  return `${live.id}-${name}-${counted.get(name)}`
}

const holdsMarkup = (value: unknown): boolean =>
  value instanceof Markup || (Array.isArray(value) && value.some(holdsMarkup))

/** Markup is rendered here, and reaches the island as HTML that it can place. */
async function splitSlots(props: Props, caller: Frame): Promise<[Props, Map<string, string>]> {
  const data: Props = {}
  const slots = new Map<string, string>()
  for (const [name, value] of Object.entries(props)) {
    if (value instanceof Markup || (name === 'children' && holdsMarkup(value))) {
      const html = await printChild(caller, value)
      if (html.trim()) slots.set(name, html)
    } else data[name] = value
  }
  return [data, slots]
}

export async function renderIsland(
  island: IslandReference,
  call: ComponentCall,
  written?: Error,
): Promise<string> {
  const { props: given, caller } = call
  const { file, exported } = island
  const label = path.basename(file)
  const { key, ...own } = given
  const id = idOf(island, key, call)
  const built = await buildOnce(file, caller)
  const [data, slots] = await splitSlots(own, caller)

  const pack = (): string => {
    try {
      return packProps(label, data)
    } catch (error) {
      throw error instanceof FluteError ? atCaller(error, call, written) : error
    }
  }
  let packed = pack()
  const props = unpackProps(packed)
  // A hook's context is on the prototype. Only what the island reads of it is sent.
  for (const name in given) {
    if (Object.hasOwn(given, name)) continue
    const get = (): unknown => {
      data[name] = given[name]
      packed = pack()
      return unpackProps(packed)[name]
    }
    Object.defineProperty(props, name, { get })
  }
  const unprinted = new Map(slots)
  for (const [name, html] of slots) {
    const Slot = (): Preact.ComponentChild => {
      unprinted.delete(name)
      return preact().h('flute-slot', slotProps(name, html))
    }
    props[name] = preact().h(Slot, null)
  }

  const boundary = new Boundary(`The island ${label}`)
  const html = boundary.callInRender(() => renderOnServer(island, built, props, id)) as string
  const spare = [...unprinted].map(
    ([name, content]) =>
      `<template ${attributesToHtml({ 'flute-slot': name })}>${content}</template>`,
  )
  pushAssets(built, caller)
  const attributes = {
    id,
    script: built.script.name,
    export: exported,
    props: packed,
    style: NO_BOX,
  }
  return `<flute-island ${attributesToHtml(attributes)}>${html}${spare.join('')}</flute-island>`
}

function atCaller(
  { code, message, hint }: FluteError,
  call: ComponentCall,
  written?: Error,
): FluteError {
  const place = authorsPlace(written)
  return place
    ? new FluteError(code, message, { hint, place })
    : call.fault(code, message, { hint })
}

function renderOnServer(
  island: IslandReference,
  built: BuiltIsland,
  props: Props,
  id: string,
): string {
  try {
    const { h } = preact()
    // Given to h(), the props would be copied, without those of a hook.
    const node = Object.assign(h(componentOf(island, built), null), { props })
    const html = renderer().renderToString(h(IdScope, { ids: [id, 0] }, node))
    assertNoComponentTags(html, island.file)
    return html
  } catch (error) {
    if (error instanceof Error && !(error instanceof FluteError))
      Object.assign(error, { place: authorsPlace(error) ?? { file: island.file } })
    throw error
  }
}

/** Runs the file, and gives the export if Preact can render it. */
export function componentOf(
  { file, exported }: IslandReference,
  built: BuiltIsland,
): Preact.ComponentType {
  const component = exportsOf(file, built)[exported]
  const refuse = (fault: string, hint: string): FluteError =>
    new FluteError('E_ISLAND', `The export "${exported}" of this island ${fault}.`, {
      place: { file },
      hint,
    })
  if (typeof component !== 'function')
    throw refuse('is no component', 'Write: export default function Name(props) { … }')
  if (component.constructor.name === 'AsyncFunction')
    throw refuse('is async', 'Pass it the data as props, or fetch in useEffect().')
  return component as Preact.ComponentType
}

function assertNoComponentTags(html: string, file: string): void {
  const tags = Array.from(html.matchAll(/<x-([\w.:-]+)/g), ([, name]) => name!)
  const name = tags.find((each) => inject(Components).has(each))
  if (!name) return
  throw new FluteError('E_ISLAND', `An island cannot call <x-${name}>, which is on the server.`, {
    place: { file },
    hint: 'Pass it to the island in a slot. Another island can be imported.',
  })
}

function pushAssets({ runtime, script, style }: BuiltIsland, frame: Frame): void {
  for (const { url: src } of [runtime, script]) {
    const tag = `<script ${attributesToHtml({ type: 'module', src })}></script>\n`
    frame.push('scripts', tag, { key: src })
  }
  if (!style) return
  const href = url(`assets/${style}`)
  frame.push('styles', `<link ${attributesToHtml({ rel: 'stylesheet', href })}>\n`, { key: href })
}
