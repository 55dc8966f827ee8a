import { inject, Token } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, provider, sharedSite } from '../../support/sites.ts'

const Name = new Token('Name')
class Single {}
class PerRequest {}
class Fresh {
  request = inject(PerRequest)
  constructor(name = inject(Name)) {
    this.name = name
  }
}
class Greedy {
  request = inject(PerRequest)
}
class Unbound {}
class Needy {
  other = inject(Unbound)
}
class Outer {
  needy = inject(Needy)
}
class Hen {
  egg = inject(Egg)
}
class Egg {
  hen = inject(Hen)
}

let root
globalThis.bindServices = (container) => {
  root = container.value(Name, 'flute').scoped(PerRequest).factory(Fresh)
  for (const type of [Single, Greedy, Needy, Outer, Hen, Egg]) container.singleton(type)
}
const site = await sharedSite(
  demo({
    'provider.ts': provider('', 'register(container) { globalThis.bindServices(container) }'),
  }),
)

test('each lifetime shares what it should, also between requests that overlap', async () => {
  const take = () =>
    site.run(async () => {
      const before = inject(PerRequest)
      await new Promise(setImmediate)
      return {
        single: inject(Single),
        before,
        after: inject(PerRequest),
        fresh: [inject(Fresh), inject(Fresh)],
      }
    })
  const [a, b] = await Promise.all([take(), take()])
  expect(a.single).toBe(b.single)
  expect(a.before).toBe(a.after)
  expect(a.before).not.toBe(b.before)
  expect(a.fresh[0]).not.toBe(a.fresh[1])
  expect(a.fresh[0].request).toBe(a.before)
  expect(a.fresh[0].name).toBe('flute')
  expect(root.scope(() => inject(PerRequest))).toBeInstanceOf(PerRequest)
})

test.each([
  [Outer, 'Nothing is bound to Unbound: Outer -> Needy -> Unbound.'],
  [Hen, 'Hen -> Egg -> Hen'],
  [Greedy, 'Greedy -> PerRequest'],
])('a binding that cannot be met prints the chain', async (key, chain) => {
  expect((await failureOf(site.run(() => inject(key)))).message).toContain(chain)
})

test('a helper outside any site says so', () => {
  expect(() => inject(Single)).toThrow('needs a running site')
})
