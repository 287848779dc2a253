/** Where a repository is on the web, as far as its URL for git tells. */
export interface Remote {
  /** The forge's origin. For a repository that is reached by SSH, it is the same host by HTTPS. */
  readonly origin: string;
  /** The names in its path, without `.git`. */
  readonly path: readonly string[];
}

const SCP_LIKE = /^(?:[^@/]+@)?([^:/\\]{2,}):(?!\/\/)\/?(.*)$/;

/** Reads a git URL. Gives undefined for a local folder. */
export function remoteOf(gitUrl: string): Remote | undefined {
  const url = URL.parse(gitUrl.replace(SCP_LIKE, 'ssh://$1/$2'));
  if (!url?.hostname || url.protocol === 'file:') return undefined;
  return {
    origin: /^https?:$/.test(url.protocol) ? url.origin : `https://${url.hostname.toLowerCase()}`,
    path: url.pathname
      .replace(/(\.git)?\/*$/, '')
      .split('/')
      .filter(Boolean),
  };
}
