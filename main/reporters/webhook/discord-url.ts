const UNVERSIONED = /^(https:\/\/(?:\w+\.)?discord(?:app)?\.com\/api)(\/webhooks\/)/i;

/** The URL that Discord gives its users names no version of the API, and the default one counts Retry-After in milliseconds. */
export function withDiscordVersion(url: string): string {
  return url.replace(UNVERSIONED, '$1/v10$2');
}
