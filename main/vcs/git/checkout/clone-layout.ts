import { TAGS } from '../../../model/source/tag.ts';
import { digestOf } from '../../../store/digest.ts';
import { withoutCredentials } from '../credentials.ts';
import type { CloneVariables } from './clone-script.ts';
import { HEADS, type MirrorSnapshot } from '../mirror.ts';

const REMOTE = 'refs/remotes/origin/';

/** What `git clone --branch` would put in `.git`, beside the objects. */
export interface CloneLayout {
  /** The text of `packed-refs`. */
  readonly refs: string;
  readonly shallow: string;
  readonly variables: CloneVariables;
}

interface Wanted {
  readonly url: string;
  readonly branch: string | null;
  readonly revision: string;
  /** Their paths, or null if the checkout leaves submodules out. */
  readonly submodules: readonly string[] | null;
}

export function layoutOf({ refs, defaultBranch = '', shallow }: MirrorSnapshot, wanted: Wanted): CloneLayout {
  const names = new Set(refs.map(([name]) => name));
  const isTracked = wanted.branch !== null && names.has(HEADS + wanted.branch);
  const isTagName = !isTracked && names.has(TAGS + (wanted.branch ?? ''));
  const branch = isTagName ? '' : (wanted.branch ?? '');
  const packedRefs = refs
    .map(
      ([name, object]) => `${object} ${name.startsWith(HEADS) ? REMOTE + name.slice(HEADS.length) : name}\n`,
    )
    .join('');
  const config = [
    '[remote "origin"]',
    `\turl = ${quoted(withoutCredentials(wanted.url))}`,
    `\tfetch = +${HEADS}*:${REMOTE}*`,
    ...(isTracked
      ? [`[branch ${quoted(branch)}]`, '\tremote = origin', `\tmerge = ${quoted(HEADS + branch)}`]
      : []),
    // This makes a build's own git commands see the submodules as checked out.
    ...(wanted.submodules ? ['[submodule]', '\tactive = .'] : []),
  ];
  return {
    refs: packedRefs,
    shallow,
    variables: {
      HEADRACE_REVISION: wanted.revision,
      HEADRACE_BRANCH: branch,
      HEADRACE_DEFAULT_BRANCH: names.has(HEADS + defaultBranch) ? defaultBranch : '',
      HEADRACE_REFS_ID: idOf(packedRefs),
      HEADRACE_SHALLOW_ID: idOf(shallow),
      HEADRACE_CONFIG: `${config.join('\n')}\n`,
      HEADRACE_SUBMODULES: wanted.submodules?.join('\n') ?? '',
    },
  };
}

function quoted(value: string): string {
  return `"${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function idOf(text: string): string {
  return digestOf(text).slice(0, 32);
}
