import { FluteError } from '../../kernel/errors.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { oneLine } from './addresses.ts'

/** A file that goes with a message. */
export interface MailAttachment {
  filename: string
  /** The file itself, and never a path or a URL. */
  content: string | Uint8Array
  /** Such as `application/pdf`; guessed from the name unless given. */
  contentType?: string
}

/** One that has been checked, with its content in base64. */
export interface PackedFile extends MailAttachment {
  content: string
}

/** Encoding adds a third, and the large providers take 25 MB. */
const MOST_MEGABYTES = 15
const MOST_FILES = 100
const LONGEST_NAME = 255
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?[\w-]+=[\w.+-]+)*$/

const fault = (message: string, hint?: string): FluteError =>
  new FluteError('E_MAIL_ATTACHMENT', message, { hint })

export function packFiles(given: MailAttachment[]): PackedFile[] {
  if (!Array.isArray(given) || given.length > MOST_FILES)
    throw fault(`The attachments of a message must be a list of up to ${MOST_FILES} files.`)
  given.forEach(assertFile)
  const bytes = given.reduce((sum, { content }) => sum + Buffer.byteLength(content), 0)
  if (bytes > MOST_MEGABYTES * 1024 ** 2)
    throw fault(
      `The attachments of a message may take ${MOST_MEGABYTES} MB, and these take ${Math.ceil(bytes / 1024 ** 2)} MB.`,
      'Send a link to the file instead.',
    )
  return given.map(({ filename, content, contentType }) => ({
    filename: oneLine(filename).replace(/[/\\]/g, '_'),
    content: Buffer.from(content).toString('base64'),
    contentType,
  }))
}

function assertFile(file: MailAttachment): void {
  const { filename, content, contentType } = Object(file) as MailAttachment
  if (typeof content !== 'string' && !(content instanceof Uint8Array))
    throw fault(
      'An attachment needs its content, as text or bytes. No path or URL is fetched.',
      "Write { filename: 'terms.pdf', content: await readFile(path) }.",
    )
  const stray = strayOption(file, ['filename', 'content', 'contentType'], 'An attachment')
  if (stray) throw stray
  if (typeof filename !== 'string' || !oneLine(filename) || filename.length > LONGEST_NAME)
    throw fault(`An attachment needs a filename of 1 to ${LONGEST_NAME} characters.`)
  if (contentType !== undefined && !MEDIA_TYPE.test(contentType))
    throw fault(`${JSON.stringify(contentType)} is no content type like application/pdf.`)
}
