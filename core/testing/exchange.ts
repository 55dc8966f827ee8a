/** What a test visitor sends beside the method and the path. */
export interface TestRequest {
  headers?: Record<string, string>
  /** Sent as a form; as multipart if it is a `FormData`, or has a `File` as a value. */
  form?: Record<string, unknown> | FormData
  json?: unknown
  /** Sent as it is. */
  body?: string | Uint8Array<ArrayBuffer>
  /** False leaves out the CSRF token that unsafe requests otherwise carry. */
  csrf?: boolean
  /** An API token, from `apiTokens(user).create()`. It is sent with no CSRF token. */
  token?: string
  /** True follows redirects. */
  follow?: boolean
}

/** A response, read to its end. */
export interface TestResponse {
  status: number
  headers: Headers
  text: string
  /** The parsed body, when it is JSON. */
  json?: unknown
  /** Where a redirect leads. */
  location?: string
}

/** Posts as one visitor does, with that visitor's cookies. */
export type PostAs = (path: string, options?: TestRequest) => Promise<TestResponse>

/** What a live component answered to one update, or the site to a form. */
export interface TestLiveResponse {
  status: number
  html: string
  redirect?: string
  /** Toasts and flashed messages, or why the update was refused. */
  messages: string[]
  events: { name: string; args?: unknown[]; detail?: unknown }[]
}
