export interface Mailbox {
  /** The display name, which may be empty. */
  readonly name: string;
  readonly address: string;
}

const LOCAL_PART = /^[\p{L}\p{N}!#$%&'*+/=?^_`{|}~-]+(?:\.[\p{L}\p{N}!#$%&'*+/=?^_`{|}~-]+)*$/u;
const DOMAIN = /^[\p{L}\p{N}][\p{L}\p{N}-]*(?:\.[\p{L}\p{N}][\p{L}\p{N}-]*)*$/u;
const NAMED = /^([^<>\p{Cc}]*)<([^<>]*)>$/u;
/** The longest address that SMTP carries. */
const MAX_ADDRESS = 254;

/** Reads exactly one `ann@example.org` or `Ann <ann@example.org>`. */
export function parseMailbox(text: string): Mailbox | undefined {
  const [, name = '', address = text.trim()] = NAMED.exec(text.trim()) ?? [];
  const [local = '', domain = '', ...rest] = address.split('@');
  if (address.length > MAX_ADDRESS || rest.length > 0 || !LOCAL_PART.test(local) || !isMailDomain(domain))
    return undefined;
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}

export function isMailAddress(text: string): boolean {
  return parseMailbox(text) !== undefined;
}

export function isMailDomain(text: string): boolean {
  return DOMAIN.test(text);
}
