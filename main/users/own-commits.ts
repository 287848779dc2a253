import { isAuthorAmong } from '../model/source/author.ts';
import type { Caller } from '../model/caller.ts';
import { gitIdentity } from '../vcs/git/identity.ts';

/** Tells a caller's own commits from those of others. */
export class OwnCommits {
  /** Read once, since the screens ask after every event. */
  private identity: Promise<string[]> | undefined;

  /** A user goes by their name. The owner also goes by the name and address in their git settings. */
  async of({ name, via }: Caller): Promise<(who: string) => boolean> {
    const others = via === 'owner' ? await (this.identity ??= gitIdentity()) : [];
    const names = via === 'anonymous' ? [] : [name, ...others];
    return (who) => isAuthorAmong(who, names);
  }
}
