import { Refusal } from '../fields/refusal.ts'

/** A file that a visitor sent. Its name and claimed type are the visitor's word, and no more. */
export class UploadedFile {
  constructor(
    readonly name: string,
    readonly claimedType: string,
    readonly content: Buffer,
  ) {}

  get size(): number {
    return this.content.length
  }

  /** What the content shows the file to be. Undefined for text, and for formats with no signature. */
  async detectType(): Promise<{ mime: string; extension: string } | undefined> {
    const { fileTypeFromBuffer } = await import('file-type')
    // A file cut off inside its header makes the detector throw.
    const found = await fileTypeFromBuffer(this.content).catch(() => undefined)
    return found && { mime: found.mime, extension: found.ext }
  }

  toJSON(): { name: string; size: number } {
    return { name: this.name, size: this.size }
  }
}

export const asFile = (input: unknown): UploadedFile | Refusal =>
  input instanceof UploadedFile ? input : new Refusal('file')
