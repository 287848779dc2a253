import { unescape } from 'node:querystring';

/** The value of an `Authorization` header for the user and the password in a URL. */
export function basicAuthorization({ username, password }: Pick<URL, 'username' | 'password'>): string {
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}
