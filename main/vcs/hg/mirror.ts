import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Turns } from '../../concurrency/turns.ts';
import { UserError } from '../../errors/user-error.ts';
import { digestOf } from '../../store/digest.ts';
import type { LoggedChange } from '../adapted/adapter.ts';
import { ClientUnavailable, linesOf, type ClientFolder } from '../adapted/client-folder.ts';
import type { Hg } from './client.ts';

interface Changeset {
  node: string;
  branch: string;
  user: string;
  date: [seconds: number, offset: number];
  desc: string;
  files: string[];
  p2rev: number;
}

const AS_JSON = '{dict(node, branch, user, date, desc, files, p2rev)|json}\\n';
const STRAY = 'only in the mirror';
const BAD_QUERY = /unknown revision|ambiguous|parse error/;

/** The master's clones, one for each address, since hg cannot read the history of a remote repository. */
export class Mirrors {
  private readonly turns = new Turns();

  constructor(private readonly hg: Hg) {}

  refresh(master: ClientFolder, url: string): Promise<void> {
    const folder = folderOf(url);
    return this.turns.take(async () => {
      if (existsSync(join(master.folder, folder, '.hg')) && (await this.catchUp(master, url))) return;
      await this.clone(master, url);
    });
  }

  /** One line for each changeset. */
  async list(master: ClientFolder, url: string, revset: string, template = '{node}\\n'): Promise<string[]> {
    return linesOf(await this.read(master, url, ['log', '--rev', revset, '--template', template]));
  }

  async changes(master: ClientFolder, url: string, revset: string): Promise<Omit<LoggedChange, 'branch'>[]> {
    const changes = [];
    for (const line of await this.list(master, url, revset, AS_JSON)) {
      const { node, user, date, desc, files, p2rev } = JSON.parse(line) as Changeset;
      // A merge lists only the files that it had to reconcile.
      const brought =
        p2rev < 0 ? undefined : await this.read(master, url, ['status', '-0n', '--change', node]);
      const paths = brought?.split('\0').filter(Boolean) ?? files;
      changes.push({ revision: node, who: user, committedAt: date[0] * 1000, comments: desc, files: paths });
    }
    return changes;
  }

  /** A failure that is not about the query may come from damage, so it is tried again in a new clone. */
  private read(master: ClientFolder, url: string, args: string[]): Promise<string> {
    const attempt = (): Promise<string> =>
      this.hg(master, ['--cwd', folderOf(url), '--repository', '.', ...args]);
    return this.turns.take(() =>
      attempt().catch(async (error: unknown) => {
        if (!isHgError(error) || BAD_QUERY.test(error.message)) throw error;
        await this.clone(master, url);
        return attempt();
      }),
    );
  }

  /** The old clone stays while the origin is out of reach. */
  private async clone(master: ClientFolder, url: string): Promise<void> {
    const folder = folderOf(url);
    if (existsSync(join(master.folder, folder))) await this.hg(master, ['identify', url]);
    await master.remove(folder);
    await this.hg(master, ['clone', '--quiet', '--noupdate', '--pull', url, folder]);
  }

  /** Gives false if no pull can follow the origin, because the clone is damaged or history was rewritten. */
  private async catchUp(master: ClientFolder, url: string): Promise<boolean> {
    const mirror = ['--repository', folderOf(url)];
    try {
      await this.hg(master, [...mirror, 'pull', '--quiet', url]);
      const strays = await this.hg(
        master,
        [...mirror, 'outgoing', '--quiet', '--limit=1', '--template', STRAY, url],
        1,
      );
      return !strays.includes(STRAY);
    } catch (error) {
      if (isHgError(error)) return false;
      throw error;
    }
  }
}

/** Whether hg ran, and reported a failure. */
function isHgError(error: unknown): error is UserError {
  return error instanceof UserError && !(error instanceof ClientUnavailable);
}

function folderOf(url: string): string {
  return digestOf(url).slice(0, 12);
}
