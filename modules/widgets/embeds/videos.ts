import { type Service, withQuery } from './service.ts'

/** Where to start, in seconds, from `90`, `90s` or `1h2m3s`. */
function startOf({ searchParams, hash }: URL): number {
  const time = searchParams.get('t') ?? searchParams.get('start') ?? /^#t=(\w+)/.exec(hash)?.[1]
  const [, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d{1,3})h)?(?:(\d{1,4})m)?(?:(\d{1,6})s?)?$/.exec(time ?? '') ?? []
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
}

/** Two words of YouTube's own are as long as an id. */
const YOUTUBE_ID = /^(?!videoseries|live_stream)[\w-]{11}$/

function youtubeId({ hostname, pathname, searchParams }: URL): string | undefined {
  const inPath = hostname.endsWith('youtu.be')
    ? /^\/([^/&]+)/
    : /^\/(?:embed|shorts|live|v|watch)\/([^/&]+)/
  const id = inPath.exec(pathname)?.[1] ?? searchParams.get('v') ?? ''
  return YOUTUBE_ID.test(id) ? id : undefined
}

const YOUTUBE: Service = {
  key: 'youtube',
  kind: 'video',
  hosts: /^((music\.)?youtube\.com|youtube-nocookie\.com|youtu\.be)$/,
  read(address) {
    const id = youtubeId(address)
    // Lists with short names, such as “watch later”, are the admin's own and play for nobody else.
    const list = /^[\w-]{10,}$/.exec(address.searchParams.get('list') ?? '')?.[0]
    if (!id && !list) return undefined
    const start = startOf(address)
    const player = `https://www.youtube-nocookie.com/embed/${id ?? 'videoseries'}`
    return {
      frame: withQuery(player, { list, start, autoplay: 1 }),
      page: withQuery(`https://www.youtube.com/${id ? 'watch' : 'playlist'}`, {
        v: id,
        list,
        t: start,
      }),
    }
  },
}

const VIMEO_FOLDER = String.raw`video|manage/videos|channels/[^/]+|(?:groups|showcase|album)/[^/]+/videos?`
/** The second part is the key of an unlisted video. */
const VIMEO_VIDEO = new RegExp(String.raw`^/(?:(?:${VIMEO_FOLDER})/)?(\d+)(?:/([\da-f]{6,}))?/?$`)

const VIMEO: Service = {
  key: 'vimeo',
  kind: 'video',
  hosts: /^(player\.)?vimeo\.com$/,
  read(address) {
    const [, id, keyInPath] = VIMEO_VIDEO.exec(address.pathname) ?? []
    if (!id) return undefined
    const key = keyInPath ?? /^\w+$/.exec(address.searchParams.get('h') ?? '')?.[0]
    const start = startOf(address)
    const time = start ? `#t=${start}s` : ''
    return {
      frame:
        withQuery(`https://player.vimeo.com/video/${id}`, { h: key, dnt: 1, autoplay: 1 }) + time,
      page: `https://vimeo.com/${id}${key ? `/${key}` : ''}${time}`,
    }
  },
}

const RUTUBE_VIDEO =
  /^\/(?:video(?:\/private)?|live\/video|shorts|play\/embed)\/([\da-f]{32}|\d+)\/?$/

const RUTUBE: Service = {
  key: 'rutube',
  kind: 'video',
  hosts: /^rutube\.ru$/,
  read(address) {
    const id = RUTUBE_VIDEO.exec(address.pathname)?.[1]
    if (!id) return undefined
    const query = { p: address.searchParams.get('p'), t: startOf(address) }
    const frame = `https://rutube.ru/play/embed/${id}/`
    // Old codes have a number, which only the player knows.
    const page =
      id.length < 32 ? frame : `https://rutube.ru/video/${query.p ? 'private/' : ''}${id}/`
    return { frame: withQuery(frame, { ...query, autoplay: 1 }), page: withQuery(page, query) }
  },
}

const VK: Service = {
  key: 'vk',
  kind: 'video',
  hosts: /^(vk\.(com|ru)|vkvideo\.ru)$/,
  read(address) {
    const { pathname, searchParams: query } = address
    // A video that is open over a wall or a list is named in `z`.
    const named = pathname.endsWith('_ext.php')
      ? `video${query.get('oid')}_${query.get('id')}`
      : `${query.get('z')} ${pathname}`
    const [, oid, id] = /\b(?:video|clip|live)(-?\d+)_(\d+)/.exec(named) ?? []
    if (!id) return undefined
    const start = startOf(address)
    const t = start && `${start}s`
    return {
      frame: withQuery('https://vkvideo.ru/video_ext.php', {
        oid,
        id,
        hash: query.get('hash'),
        t,
        autoplay: 1,
      }),
      page: withQuery(`https://vkvideo.ru/video${oid}_${id}`, { list: query.get('list'), t }),
    }
  },
}

export const VIDEOS = [YOUTUBE, VIMEO, RUTUBE, VK]
