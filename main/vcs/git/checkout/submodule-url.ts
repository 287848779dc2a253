import { posix, resolve } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import { withoutPasswords } from '../../../text/passwords.ts';

const RELATIVE = /^\.\.?\//;
/** Matches a remote address as git does: a colon before any slash, unless the colon follows a drive letter. */
export const HAS_TRANSPORT = /^[^/\\]{2,}:/;
const ORDINARY = /^((https?|ssh|git|git\+ssh):\/\/[^-/]|(\w[\w.-]*@)?\w[\w.-]+:(?![:-]|\/\/))/;
const SERVER_AND_PATH = /^([\w+]+:\/\/[^/]*\/?|[^/:]+:\/?)(.*)$/s;

/**
 * Where a submodule is, given what `.gitmodules` says and where its superproject is. Anyone who can commit
 * writes that file, so it may neither run a remote helper nor, from afar, read the master's own folders.
 */
export function submoduleUrl(written: string, superproject: string): string {
  const refuse = (reason: string): never => {
    throw new UserError('failed', `The submodule URL ${JSON.stringify(withoutPasswords(written))} ${reason}`);
  };
  if (/\p{Cc}/u.test(written)) return refuse('holds a control character.');
  if (ORDINARY.test(written)) return written;

  if (RELATIVE.test(written) && HAS_TRANSPORT.test(superproject)) {
    const [, server = '', path = ''] = SERVER_AND_PATH.exec(superproject) ?? [];
    const joined = posix.join('.', path, written);
    if (/^(:|\.\.(\/|$))/.test(joined)) return refuse('leads off its server.');
    return /[:/]$/.test(server) ? server + joined : `${server}/${joined}`;
  }
  if (!isLocal(written)) return refuse('is not allowed. Use https, http, ssh or git.');
  if (!isLocal(superproject)) return refuse('is a folder, which only a repository in a folder may name.');
  return HAS_TRANSPORT.test(written) ? written : resolve(superproject, written);
}

function isLocal(url: string): boolean {
  return !HAS_TRANSPORT.test(url) || url.startsWith('file://');
}
