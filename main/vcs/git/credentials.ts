import { unescape } from 'node:querystring';

const WITH_CREDENTIALS = /^(https?:\/\/)([^:/]*)(?::([^/]*))?@(?=[^@/]*(?:\/|$))/i;

const HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$HEADRACE_GIT_USER" "$HEADRACE_GIT_PASSWORD"; }; f`;

export interface Access {
  readonly url: string;
  /** Options that go before git's subcommand. */
  readonly options: string[];
  readonly env: Record<string, string>;
}

/**
 * Moves a URL's credentials into the environment, away from logs, process lists and the clone's files. They are for
 * its own server alone, since a redirect or a commit's `.lfsconfig` can name any other.
 */
export function accessTo(url: string): Access {
  const [whole, , user = '', password] = WITH_CREDENTIALS.exec(url) ?? [];
  if (whole === undefined) return { url, options: [], env: {} };
  const bare = withoutCredentials(url);
  // An empty helper turns off the worker's own helpers, which would store the password. If the URL has no password,
  // they stay on to supply it.
  const helpers = password === undefined ? [HELPER] : ['', HELPER];
  return {
    url: bare,
    options: helpers.flatMap((helper) => ['-c', `credential.${serverOf(bare)}.helper=${helper}`]),
    env: { HEADRACE_GIT_USER: unescape(user), HEADRACE_GIT_PASSWORD: unescape(password ?? '') },
  };
}

/** Over HTTP the user's name goes too, since it may be a token. SSH needs it. */
export function withoutCredentials(url: string): string {
  return url.replace(WITH_CREDENTIALS, '$1').replace(/(?<=:\/\/[^:/]*):[^/]*(?=@)/, '');
}

/** Gives `url` the credentials of `lender`, if both are on one server and `url` names no other user or password. */
export function withCredentialsOf(lender: string, url: string): string {
  const [credentials, , user] = WITH_CREDENTIALS.exec(lender) ?? [];
  const [, , ownUser = user, ownPassword] = WITH_CREDENTIALS.exec(url) ?? [];
  if (credentials === undefined || ownUser !== user || ownPassword !== undefined) return url;
  const bare = withoutCredentials(url);
  const isSameServer = serverOf(bare) === serverOf(withoutCredentials(lender));
  return isSameServer ? bare.replace(/^\w+:\/\//, () => credentials) : url;
}

/** The scheme, host and port, as text. A parser of URLs might find another host in them than git does. */
function serverOf(url: string): string {
  const server = /^\w+:\/\/[^/]*/.exec(url)?.[0].toLowerCase() ?? '';
  return server.replace(/(?<=^http:.*):80$|(?<=^https:.*):443$/, '');
}
