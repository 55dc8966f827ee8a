import { AsyncLocalStorage } from 'node:async_hooks'
import { format, stripVTControlCharacters } from 'node:util'

/** What came of a command. */
export interface TestCommandResult {
  /** 0 if it worked. */
  status: number
  stdout: string
  stderr: string
  /** Both, in the order in which they were printed. */
  output: string
}

type Stream = 'stdout' | 'stderr'
type Print = (...values: unknown[]) => unknown

const CONSOLE = { log: 'stdout', info: 'stdout', warn: 'stderr', error: 'stderr' } as const

const listener = new AsyncLocalStorage<(stream: Stream, text: string) => void>()
let running = 0
let restorers: (() => void)[] = []

function divert(owner: object, name: string, stream: Stream, textOf: Print): () => void {
  const methods = owner as Record<string, Print>
  const original = methods[name]!
  methods[name] = (...values) => {
    const hear = listener.getStore()
    if (!hear) return original.apply(owner, values)
    hear(stream, stripVTControlCharacters(String(textOf(...values))))
    const done = values.at(-1)
    if (name === 'write' && typeof done === 'function') queueMicrotask(() => done())
    return true
  }
  return () => void (methods[name] = original)
}

// A test runner's console does not write to the process's streams.
const divertAll = (): (() => void)[] => [
  ...Object.entries(CONSOLE).map(([name, stream]) =>
    divert(console, name, stream, (...values) => `${format(...values)}\n`),
  ),
  ...(['stdout', 'stderr'] as const).map((stream) =>
    divert(process[stream], 'write', stream, (chunk) => Buffer.from(chunk as string)),
  ),
]

/** Keeps what a command prints, and nothing of what runs beside it. */
export async function captureOutput(command: () => Promise<number>): Promise<TestCommandResult> {
  const printed = { stdout: '', stderr: '', output: '' }
  const hear = (stream: Stream, text: string): void => {
    printed[stream] += text
    printed.output += text
  }
  if (running++ === 0) restorers = divertAll()
  try {
    const status = await listener.run(hear, command)
    return { status, ...printed }
  } finally {
    if (--running === 0) for (const restore of restorers) restore()
  }
}
