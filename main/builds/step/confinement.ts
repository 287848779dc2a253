import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import type { Policy } from '../../model/policy.ts';

/** Throws the error for what an untrusted build may not do. `action` completes "An untrusted build cannot". */
export function forbid(action: string): never {
  const remedy = `To skip the step in such builds, give it "doStepIf: { untrusted: '' }".`;
  throw new UserError('forbidden', `An untrusted build cannot ${action}. ${remedy}`);
}

/** Returns a path on the worker unchanged, but throws if it would lead an untrusted build out of its own folder. */
export function confined({ isConfined, folder }: Policy, path: string): string {
  const isInside = posix.normalize(`${path.replaceAll('\\', '/')}/`).startsWith(`${folder}/`);
  if (isConfined && !isInside) forbid(`use ${path}, which is outside its own folder`);
  return path;
}
