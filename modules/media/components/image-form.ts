import { type FieldSchema, FormComponent, Middleware, Prop, transaction } from 'flute-cms'
import type { MediaImage } from '../entities/media-image.ts'

@Middleware('can:media.manage')
export default class ImageForm extends FormComponent {
  @Prop() image!: MediaImage

  readonly hook = 'media.image.form'

  fields(): FieldSchema {
    return {
      alt: { type: 'textarea', label: 'media.alt', help: 'media.alt_help', max: 1000 },
      name: { type: 'text', label: 'media.name', required: true },
    }
  }

  override subject(): unknown {
    return this.image
  }

  load(): Record<string, unknown> {
    return { alt: this.image.alt, name: this.image.name }
  }

  async store(changes: Record<string, unknown>): Promise<void> {
    await transaction(() => void Object.assign(this.image, changes), { lock: 'flute' })
  }
}
