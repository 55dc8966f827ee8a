/** By EXIF orientation: whether a frame is mirrored left to right, and how far it is then turned. */
const CORRECTIONS: Record<number, [mirror: boolean, degrees: number]> = {
  2: [true, 0],
  3: [false, 180],
  4: [true, 180],
  5: [true, 270],
  6: [false, 90],
  7: [true, 90],
  8: [false, 270],
}

/**
 * An animated WebP with each frame turned as its orientation asks, which sharp's `autoOrient` refuses
 * to do. Any other image comes back as it is.
 * @example sharp(await uprightAnimation(file.content), { animated: true, autoOrient: true })
 */
export async function uprightAnimation(content: Buffer): Promise<Buffer> {
  const { default: sharp } = await import('sharp')
  const {
    format,
    pages = 1,
    orientation = 1,
    delay,
    loop,
  } = await sharp(content, { limitInputPixels: false }).metadata()
  const correction = CORRECTIONS[orientation]
  if (format !== 'webp' || pages === 1 || !correction) return content

  const [mirror, degrees] = correction
  const { data, info } = await sharp(content, { animated: true })
    .raw()
    .toBuffer({ resolveWithObject: true })
  const frame = { width: info.width, height: info.height / pages, channels: info.channels }
  const bytes = data.length / pages
  for (let start = 0; start < data.length; start += bytes) {
    const turned = sharp(data.subarray(start, start + bytes), { raw: frame })
      .flop(mirror)
      .rotate(degrees)
    data.set(await turned.raw().toBuffer(), start)
  }
  const [width, pageHeight] =
    degrees % 180 ? [frame.height, frame.width] : [frame.width, frame.height]
  return sharp(data, { raw: { ...frame, width, height: pageHeight * pages, pageHeight } })
    .webp({ lossless: true, effort: 0, delay, loop })
    .toBuffer()
}
