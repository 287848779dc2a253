import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import { TAGS } from '../../model/tag.ts';
import type { Revision } from '../../sdk/repository.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import { accessForFilters } from './credentials.ts';
import { LIST_REFS, type Mirror, parseRefs } from './mirror.ts';
import { repackIfGrown } from './repack.ts';
import { hashLike } from './run-git.ts';
import { WorkerGit } from './worker-git.ts';

/** A commit that a mirror has, with those of its submodules that are wanted. */
export interface Tree extends Revision {
  readonly mirror: Mirror;
  readonly submodules: readonly Submodule[];
}

export interface Submodule extends Tree {
  /** From the top of its superproject. */
  readonly path: string;
}

/** The setting in which a clone lists the submodules that were put in it, one a line. */
const SUBMODULES = 'headrace.submodules';

/** A git work tree on a worker. Each submodule is a whole clone of its own, so nothing of it outlasts its folder. */
export class WorkerClone {
  private readonly git: WorkerGit;

  constructor(
    private readonly step: Step,
    private readonly tree: Tree,
    private readonly folder: string,
    private readonly request: CheckoutRequest,
  ) {
    this.git = new WorkerGit(step, folder, request);
  }

  async update(): Promise<void> {
    const { step, git, folder, request } = this;
    const { branch, revision, mirror, submodules } = this.tree;
    await git.run(['init', '--quiet'], { env: hashLike(revision) });
    // No other build uses this folder, so a lock can only be left from a git that was killed.
    await step.worker.remove(`${folder}/.git/index.lock`);
    const isFetched = request.fetch === 'worker' && (await this.fetch());
    const hasNewPack = !isFetched && (await this.receive());
    if (request.submodules) await this.dropOldSubmodules();

    const target = branch === null ? ['--detach', revision] : ['-B', branch, revision];
    await git.run(
      ['checkout', '--quiet', '--force', '--no-recurse-submodules', ...target, '--'],
      accessForFilters(mirror.url, request.fetch === 'worker'),
    );
    const [head = '', ...summary] = (
      await git.run(['log', '-1', '--no-show-signature', '--format=%H%n%s'])
    ).split('\n');
    if (head.trim() !== revision)
      throw new UserError('failed', `HEAD is ${head} after checking out ${revision}.`);
    step.note(`HEAD is now at ${revision.slice(0, 10)} ${summary.join('')}`);

    for (const submodule of submodules) {
      step.note(`Submodule ${submodule.path} of ${withoutPasswords(submodule.mirror.url)}`);
      await new WorkerClone(step, submodule, `${folder}/${submodule.path}`, request).update();
    }
    if (hasNewPack && request.mode !== 'clobber') await repackIfGrown(git);
  }

  /** Fetches from the origin. Gives false if the origin lacks the commit, as it does for a try. */
  private async fetch(): Promise<boolean> {
    await this.git.fetch(this.tree.mirror.url);
    return this.git.succeeds(['cat-file', '-e', `${this.tree.revision}^{commit}`]);
  }

  /** Sends the clone the objects that it lacks, from the mirror. Gives false if it lacked none. */
  private async receive(): Promise<boolean> {
    const { step, git } = this;
    const { mirror, revision } = this.tree;
    const present = parseRefs(await git.run(LIST_REFS));
    // These include a detached HEAD, which is all that a submodule has.
    const tips = (await git.run(['rev-list', '--no-walk', '--all'])).match(/^[\da-f]{40,64}$/gm) ?? [];
    const { tags, had, shallow } = await step.once('compare with the mirror', async () => ({
      tags: [...(await mirror.refs())].filter(([name]) => name.startsWith(TAGS)),
      had: await mirror.known([...present.values(), ...tips]),
      shallow: await mirror.shallowCommits(),
    }));
    const newTags = tags.filter(([name, object]) => present.get(name) !== object);
    const wanted = [revision, ...newTags.map(([, object]) => object)].filter(
      (object) => !had.includes(object),
    );

    if (shallow)
      await step.worker.write(`${this.folder}/.git/shallow`, () => Readable.from([Buffer.from(shallow)]));
    if (wanted.length > 0)
      await git.feed(['index-pack', '--stdin', '--fix-thin'], () => mirror.pack(wanted, had));

    const tagNames = new Set(tags.map(([name]) => name));
    const goneTags = [...present.keys()].filter((name) => name.startsWith(TAGS) && !tagNames.has(name));
    // Separately, because one transaction cannot replace the tag "v1" with "v1/final".
    await this.updateRefs(goneTags.map((name) => `delete ${name}\n`));
    await this.updateRefs(newTags.map(([name, object]) => `update ${name} ${object}\n`));
    return wanted.length > 0;
  }

  private async updateRefs(instructions: string[]): Promise<void> {
    if (instructions.length === 0) return;
    await this.git.feed(['update-ref', '--stdin'], () => Readable.from([Buffer.from(instructions.join(''))]));
  }

  /** git leaves a submodule's folder in place when the new commit lacks it. */
  private async dropOldSubmodules(): Promise<void> {
    const { step, git, folder } = this;
    const paths = this.tree.submodules.map(({ path }) => path);
    const listed = await git.run(['config', '--local', '--default=', '--get', SUBMODULES]);
    if (listed === `${paths.join('\n')}\n`) return;
    for (const path of listed.split('\n')) {
      if (isPlainPath(path) && !paths.includes(path)) await step.worker.remove(`${folder}/${path}`);
    }
    // So that a build's own git commands see them as checked out.
    await git.run(['config', 'submodule.active', '.']);
    await git.run(['config', '--', SUBMODULES, paths.join('\n')]);
  }
}
