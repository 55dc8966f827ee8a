/** A label in small Latin letters and digits, to be a name in code. */
export async function handleOf(label: string, separator: string, usual: string): Promise<string> {
  const { default: anyAscii } = await import('any-ascii')
  const spelt = anyAscii(label.replace(/\p{Extended_Pictographic}/gu, ' ')).toLowerCase()
  const words =
    spelt
      .replace(/['`]/g, '')
      .slice(0, 32)
      .match(/[a-z0-9]+/g) ?? []
  return (/^[a-z]/.test(words[0] ?? '') ? words : [usual, ...words]).join(separator)
}

/** `wanted`, or that with the lowest number that makes it free. */
export function freeName(
  wanted: string,
  separator: string,
  isTaken: (name: string) => boolean,
): string {
  let name = wanted
  for (let number = 2; isTaken(name); number++) name = `${wanted}${separator}${number}`
  return name
}
