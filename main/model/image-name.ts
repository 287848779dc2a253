const HOST = String.raw`[A-Za-z0-9][A-Za-z0-9.-]*(?::\d{1,5})?`;
const PART = '[a-z0-9][a-z0-9._-]*';
const IMAGE = new RegExp(
  String.raw`^(?:${HOST}/)?${PART}(?:/${PART})*(?::\w[\w.-]*)?(?:@sha256:[a-f0-9]{64})?$`,
);
const MAX_LENGTH = 512;

export const IMAGE_HELP = 'expected the name of an image, such as node:24 or ghcr.io/owner/name:1.2';

/** False for whatever an engine could take for an option, or for a path on the worker. */
export function isImageName(name: string): boolean {
  return name.length <= MAX_LENGTH && IMAGE.test(name);
}

/** A name without a registry means Docker Hub. Podman would otherwise ask which registry is meant, or fail. */
export function withRegistry(name: string): string {
  return /^(localhost|[^/]*[.:][^/]*)\//.test(name) ? name : `docker.io/${name}`;
}
