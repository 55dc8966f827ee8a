import { __, redirect, type Reply, request } from 'flute-cms'

const LONGEST = 100

export function typedCode(): string {
  const code = request().get('code')
  return typeof code === 'string' && code.length <= LONGEST ? code : ''
}

/** Unlike a `ValidationError`, this keeps no input: a mistyped recovery code is nearly a real one. */
export const refuseCode = (form: string, reason: string): Reply =>
  redirect(form).withErrors({ code: __(reason) })
