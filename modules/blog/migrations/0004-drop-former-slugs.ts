import CreateFormerSlugs from './0002-create-former-slugs.ts'

/** Apart from the copying, because MariaDB commits at each change to a table. */
export default class extends CreateFormerSlugs {
  override async up(): Promise<void> {
    await this.sql('drop table if exists blog_former_slugs')
  }

  override down(): Promise<void> {
    return super.up()
  }
}
