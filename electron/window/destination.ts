/** Where a link may open: the master's own pages in the app, the web in the browser, the rest nowhere. */
export function destinationOf(link: string, masterUrl: string): 'app' | 'browser' | 'nowhere' {
  const url = URL.parse(link);
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') return 'nowhere';
  return pathBelow(link, masterUrl) === undefined ? 'browser' : 'app';
}

/** The path and query of a link from the master's root, which may be a sub-path. Nothing if it leads elsewhere. */
export function pathBelow(link: string, masterUrl: string): string | undefined {
  const [url, master] = [URL.parse(link), URL.parse(masterUrl)];
  if (!url || url.origin !== master?.origin) return undefined;
  const root = master.pathname.replace(/\/$/, '');
  return url.pathname.startsWith(`${root}/`) ? url.pathname.slice(root.length) + url.search : undefined;
}

/** Whether the link is to the UI itself. The master also serves logs and artifacts, which builds wrote. */
export function isScreen(link: string, masterUrl: string): boolean {
  const [path = ''] = pathBelow(link, masterUrl)?.split('?') ?? [];
  // The first segment may have no escapes, since the master would decode `/%61pi`.
  return /^\/(?!(?:api|assets|public|sign-in)(?:\/|$))(?:[a-z-]+(?:\/|$)|$)/.test(path);
}
