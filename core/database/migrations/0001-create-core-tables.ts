import { Migration } from '../migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.#site()
    await this.#accounts()
    await this.#layouts()
  }

  async #site(): Promise<void> {
    await this.table('flute_settings')
      .addColumn('key', 'string', { length: 190 })
      .addColumn('value', 'text')
      .addPrimaryKey(['key'])
      .create()

    await this.table('flute_modules')
      .addColumn('key', 'string', { length: 64 })
      .addColumn('version', 'string', { length: 64 })
      .addColumn('state', 'string', { length: 16 })
      .addColumn('changed_at', 'datetime')
      .addPrimaryKey(['key'])
      .create()
  }

  async #accounts(): Promise<void> {
    await this.table('users')
      .addColumn('id', 'primary')
      .addColumn('email', 'string', { length: 254 })
      .addColumn('name', 'string')
      .addColumn('password_hash', 'string')
      .addColumn('created_at', 'datetime')
      .addIndex(['email'], { unique: true })
      .create()

    await this.table('roles')
      .addColumn('id', 'primary')
      .addColumn('key', 'string', { length: 64 })
      .addColumn('name', 'string')
      .addColumn('permissions', 'json')
      .addIndex(['key'], { unique: true })
      .create()
    await this.table('roles').insert([
      { key: 'admin', name: 'Administrator', permissions: '["*"]' },
    ])

    await this.table('user_roles')
      .addColumn('user_id', 'integer')
      .addColumn('role_id', 'integer')
      .addPrimaryKey(['user_id', 'role_id'])
      .addIndex(['role_id'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .addForeignKey('role_id', 'roles', { onDelete: 'cascade' })
      .create()

    await this.table('flute_sessions')
      .addColumn('id', 'string', { length: 64 })
      .addColumn('user_id', 'integer', { nullable: true })
      .addColumn('data', 'text')
      .addColumn('expires_at', 'datetime')
      .addPrimaryKey(['id'])
      .addIndex(['user_id'])
      .addIndex(['expires_at'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
  }

  async #layouts(): Promise<void> {
    await this.table('flute_layouts')
      .addColumn('id', 'primary')
      .addColumn('target', 'string', { length: 512 })
      .addColumn('revision', 'integer')
      .addColumn('document', 'json')
      .addIndex(['target'], { unique: true })
      .create()

    await this.table('flute_layout_revisions')
      .addColumn('id', 'primary')
      .addColumn('layout_id', 'integer')
      .addColumn('number', 'integer')
      .addColumn('document', 'json')
      .addColumn('author_id', 'integer', { nullable: true })
      .addColumn('created_at', 'datetime')
      .addIndex(['layout_id', 'number'], { unique: true })
      .addForeignKey('layout_id', 'flute_layouts', { onDelete: 'cascade' })
      .addForeignKey('author_id', 'users', { onDelete: 'set null' })
      .create()

    await this.table('flute_layout_drafts')
      .addColumn('id', 'primary')
      .addColumn('layout_id', 'integer')
      .addColumn('author_id', 'integer', { nullable: true })
      .addColumn('base_revision', 'integer')
      .addColumn('document', 'json')
      .addColumn('updated_at', 'datetime')
      .addIndex(['layout_id', 'author_id'], { unique: true })
      .addForeignKey('layout_id', 'flute_layouts', { onDelete: 'cascade' })
      .addForeignKey('author_id', 'users', { onDelete: 'set null' })
      .create()
  }
}
