import { unescape } from 'node:querystring';

const WITH_CREDENTIALS = /^(https?:\/\/)([^:/]*)(?::([^/]*))?@(?=[^@/]*(?:\/|$))/i;

const HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$HEADRACE_GIT_USER" "$HEADRACE_GIT_PASSWORD"; }; f`;

export interface Access {
  readonly url: string;
  /** Options that go before git's subcommand. */
  readonly options: string[];
  readonly env: Record<string, string>;
}

/** Moves a URL's credentials into the environment, away from logs, process lists and the clone's files. */
export function accessTo(url: string): Access {
  const [whole, scheme = '', user = '', password] = WITH_CREDENTIALS.exec(url) ?? [];
  if (whole === undefined) return { url, options: [], env: {} };
  // An empty helper turns off the worker's own helpers, which would store the password. If the URL has no password,
  // they stay on to supply it.
  const helpers = password === undefined ? [HELPER] : ['', HELPER];
  return {
    url: scheme + url.slice(whole.length),
    options: helpers.flatMap((helper) => ['-c', `credential.helper=${helper}`]),
    env: { HEADRACE_GIT_USER: unescape(user), HEADRACE_GIT_PASSWORD: unescape(password ?? '') },
  };
}

/**
 * Tells a filter such as Git LFS where the repository is, since a clone that the master fills has no remote.
 * A commit's `.lfsconfig` can name any server, so the credentials are for the repository's host alone.
 */
export function accessForFilters(origin: string, mayHaveCredentials: boolean): Omit<Access, 'url'> {
  const { url, options, env } = accessTo(origin);
  const remote = ['-c', `remote.origin.url=${url.replace(/(?<=:\/\/[^:/]*):[^/]*(?=@)/, '')}`];
  if (!mayHaveCredentials) return { options: remote, env: {} };
  const host = /^\w+:\/\/[^/]*/.exec(url)?.[0] ?? '';
  const scoped = options.map((option) => option.replace(/^credential\./, () => `credential.${host}.`));
  return { options: [...remote, ...scoped], env };
}
