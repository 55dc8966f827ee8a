/** A whole number that a JavaScript number would round is given as text, on every database. */
export function narrowInteger(value: bigint): number | string {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : String(value)
}

/** So is a decimal. */
export function narrowDecimal(text: string): number | string {
  const number = Number(text)
  const exact = text.includes('.') ? text.replace(/\.?0*$/, '') : text
  const digits = exact.replace(/^[-0.]+|\./g, '').length
  const fits = exact.includes('.') ? digits <= 15 : Number.isSafeInteger(number)
  return fits ? number : text
}
