import { canRun, startService } from './services.ts'

/** One server of each kind for the whole run. Every site gets a database of its own there. */
export default async function setup(project) {
  const kinds = ['postgresql', 'mariadb'].filter(canRun)
  const services = await Promise.all(kinds.map((kind) => startService(kind)))
  project.provide(
    'servers',
    Object.fromEntries(kinds.map((kind, index) => [kind, services[index].url])),
  )
  return () => Promise.all(services.map((service) => service.remove()))
}
