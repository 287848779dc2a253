import { UserError } from '../../errors/user-error.ts';
import { isPlainPath } from '../../text/plain-path.ts';

export interface RemoteAction {
  readonly kind: 'remote';
  /** `owner/name`, as written. */
  readonly repository: string;
  /** The action's folder in the repository. It is empty for the repository's root. */
  readonly path: string;
  readonly ref: string;
}

/** What a step's `uses` names. */
export type ActionName =
  | RemoteAction
  | { readonly kind: 'local'; readonly path: string }
  /** A folder of the repository that holds the workflow or the action, at the same commit. */
  | { readonly kind: 'self'; readonly path: string }
  | { readonly kind: 'image'; readonly image: string };

const REMOTE = /^(\w[\w.-]*\/[\w.-]+)(?:\/([^@]*?)\/?)?@(\w[^\s~^:?*[]*)$/;
const IMAGE_PREFIX = 'docker://';
const MAX_LENGTH = 1000;

/**
 * Parses a step's `uses`. Each part of a remote name must be a plain path, so that it is safe as a folder's name and
 * git cannot mistake it for an option.
 */
export function parseUses(uses: string): ActionName {
  if (uses.startsWith(IMAGE_PREFIX)) return { kind: 'image', image: uses.slice(IMAGE_PREFIX.length) };
  if (/^\.[/\\]/.test(uses)) return { kind: 'local', path: uses.replaceAll('\\', '/') };
  const [, own = ''] = /^\$\/(.*?)\/?$/.exec(uses) ?? [];
  if (isPlainPath(own)) return { kind: 'self', path: own };
  const [, repository = '', path = '', ref = ''] = (uses.length <= MAX_LENGTH && REMOTE.exec(uses)) || [];
  if ([repository, path || 'top', ref].every(isPlainPath)) return { kind: 'remote', repository, path, ref };
  throw new UserError(
    'invalid',
    `${JSON.stringify(uses.slice(0, 200))} names no action. Write owner/name@ref, ./folder, $/folder or docker://image.`,
  );
}

/** The major version that a ref such as `v4.1.0` names. A branch or a commit is taken to be the newest. */
export function majorVersionOf({ ref }: RemoteAction): number {
  return Number(/^v(\d+)(\.|$)/.exec(ref)?.[1] ?? Infinity);
}

/** The repositories, in lower case, whose actions the text of a workflow or an action uses. */
export function repositoriesUsedIn(text: string): string[] {
  const code = text.replace(/(^|\s)#.*/g, '');
  const uses = code.matchAll(/\buses["']? ?:\s{0,200}["']?(\w[\w.-]*\/[\w.-]+)[/@]/g);
  return [...uses].map(([, repository = '']) => repository.toLowerCase());
}
