import sharp from 'sharp'
import { shareCookies } from './browser.ts'
import { siteFor } from './sites.ts'

export const BUNDLED = ['account', 'blog', 'editor', 'media', 'menus', 'widgets']

/** Text that would break out of any element or attribute that did not escape it. */
export const HOSTILE = `"'><script>alert(1)</script><img src=x onerror=alert(1)>{{ 7*7 }}`

/** A site with the bundled modules, whose first visitor is its admin. */
export async function adminSite(options = {}, make = siteFor) {
  const site = await make({ ...options, modules: [...BUNDLED, ...(options.modules ?? [])] })
  await site.signIn({ email: 'admin@example.com', roles: ['admin'] })
  return site
}

const underValues = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`values.${name}`, value]))

const BUTTONS = { save: undefined, 'save(true)': 'Save mine over it' }

/** Sends a form of the kit with values, or a call, that its controls do not offer. */
export const forge = (component, values, call = 'save') =>
  component.send({ writes: underValues(values), call })

/** Types into a form of the kit as it was rendered, and presses the button that makes `call`. */
export async function submit(component, values = {}, call = 'save') {
  if (!Object.hasOwn(BUTTONS, call)) return forge(component, values, call)
  const form = component.form()
  await form.fill(underValues(values))
  return form.submit(BUTTONS[call])
}

/** Fills in the form that has a button, and presses that. */
export async function press(visitor, path, button, values = {}) {
  const form = await visitor.form(path, button)
  await form.fill(values)
  return form.submit(button)
}

export const save = async (visitor, path, values, name) =>
  submit(await visitor.live(path, name), values)

/** The address of the record that a form has just created. */
export const addressOf = ({ events }) => events.find(({ name }) => name === 'form:moved')?.detail

/** Adds a row to a group, and gives its path in the form. */
export async function addRow(form, name) {
  const { html } = await form.call('addRow', `values.${name}`)
  return html.match(new RegExp(`${name}\\.r\\d+`, 'g')).at(-1)
}

export const errorsIn = ({ html }) =>
  [...html.matchAll(/class="control__error" id="[^"]*">([^<]*)/g)].map(([, text]) => text)

export const upload = (visitor, content, name = 'photo.jpg') =>
  visitor.post('/admin/media', {
    form: { file: new File([content], name) },
    headers: { accept: 'application/json' },
  })

export const picture = (width = 40, height = 20, background = 'red') =>
  sharp({ create: { width, height, channels: 4, background } })

/** A browser's page, signed in as the site's first visitor. */
export async function openAsAdmin(open, site, path, options) {
  const page = await open(options)
  await shareCookies(site, page)
  await page.goto(site.url + path)
  return page
}
