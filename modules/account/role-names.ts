import { __, config, rep, Role, ValidationError, withLocale } from 'flute-cms'

/** The languages of this module's own phrases. A site can offer either of them later. */
const BUNDLED_LOCALES = ['en', 'ru']

export const roleName = ({ key, name }: Role): string =>
  key === 'admin' ? __('account.roles.admin') : name

/** Names that read alike compare as equal. */
const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim()
    .toUpperCase()
    .toLowerCase()

export async function assertNameIsFree({ id, name }: Role): Promise<void> {
  const others = (await rep(Role).findAll({ disableIdentityMap: true })).filter(
    (role) => role.id !== id,
  )
  const locales = [...BUNDLED_LOCALES, ...config<string[]>('app.locales')]
  const taken = others.flatMap((role) => [
    role.name,
    ...locales.map((code) => withLocale(code, () => roleName(role))),
  ])
  const same = taken.find((each) => folded(each) === folded(name))
  if (same) throw new ValidationError({ name: __('account.roles.name_taken', { name: same }) })
}
