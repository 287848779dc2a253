import { isTag } from '../model/source/tag.ts';
import { Git } from '../vcs/git/run-git.ts';

export const HOW_TO_SKIP = 'To push without a try, run "git push --no-verify".';

export interface PushedRef {
  /** The name that the remote gives the branch, or the whole ref of a tag. */
  readonly branch: string;
  readonly commit: string;
  /** What the remote has there, unless the ref is new. */
  readonly pushedOver: string | null;
}

const HEADS = 'refs/heads/';
const NO_COMMIT = /^0+$/;

/** The branches and tags in what git tells a pre-push hook. Deletions, notes and tags of no commit build nothing. */
export async function pushedRefs(folder: string, input: string): Promise<PushedRef[]> {
  const refs: PushedRef[] = [];
  for (const line of input.split('\n')) {
    // The first field is as the user typed it, and may hold spaces.
    const [object = '', ref = '', old = ''] = line.split(' ').slice(-3);
    if (NO_COMMIT.test(object) || !(ref.startsWith(HEADS) || isTag(ref))) continue;
    const peeled = await new Git(folder).run(['rev-parse', '--verify', `${object}^{commit}`]).catch(() => '');
    const branch = isTag(ref) ? ref : ref.slice(HEADS.length);
    if (peeled) refs.push({ branch, commit: peeled.trim(), pushedOver: NO_COMMIT.test(old) ? null : old });
  }
  return refs;
}
