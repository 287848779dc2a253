import { Readable } from 'node:stream';
import { UserError } from '../../../errors/user-error.ts';
import type { Revision } from '../../../sdk/repository.ts';
import type { CheckoutRequest } from '../../../sdk/step.ts';
import { withoutPasswords } from '../../../text/passwords.ts';
import { type CloneLayout, layoutOf } from './clone-layout.ts';
import { CLONE_SCRIPT, type CloneAction, INBOX, INCOMPLETE } from './clone-script.ts';
import { accessTo } from '../credentials.ts';
import { HEADS, type Mirror, type MirrorSnapshot } from '../mirror.ts';
import { collideIgnoringCase } from '../ref-names.ts';
import { hashLike } from '../run-git.ts';
import { type CheckoutStep, WorkerGit } from './worker-git.ts';

/** A commit that a mirror has, with those of its submodules that are wanted. */
export interface Tree extends Revision {
  readonly mirror: Mirror;
  readonly submodules: readonly Submodule[];
}

export interface Submodule extends Tree {
  /** From the top of its superproject. */
  readonly path: string;
}

/** The script counts on one whole index, whose times git checks, and on one repository at a time. */
const SCRIPT_SETTINGS = [
  'core.splitIndex=false',
  'core.ignoreStat=false',
  'core.fsmonitor=',
  'submodule.recurse=false',
].flatMap((setting) => ['-c', setting]);

/** A git work tree on a worker. Each submodule is a whole clone of its own, so nothing of it outlasts its folder. */
export class WorkerClone {
  private readonly git: WorkerGit;

  constructor(
    private readonly step: CheckoutStep,
    private readonly tree: Tree,
    private readonly folder: string,
    private readonly request: CheckoutRequest,
  ) {
    this.git = new WorkerGit(step, folder, request);
  }

  async update(): Promise<void> {
    const { step, folder, request } = this;
    const { branch, revision, mirror, submodules } = this.tree;
    const snapshot = await step.once('list the refs', () => mirror.snapshot());
    const paths = request.submodules ? submodules.map(({ path }) => path) : null;
    const layout = layoutOf(snapshot, { url: mirror.url, branch, revision, submodules: paths });

    const fetched = request.fetch === 'worker' ? await this.fetch(layout, snapshot) : [];
    let answer = await this.runScript('update_if_complete', layout);
    if (answer.startsWith(INCOMPLETE)) {
      await this.send(layout, answer, fetched);
      answer = await this.runScript('receive_and_update', layout);
    }
    if (!answer.startsWith(`${revision} `))
      throw new UserError('failed', `HEAD is at ${answer.trim()} after checking out ${revision}.`);
    step.note(`HEAD is now at ${revision.slice(0, 10)}${answer.slice(revision.length).trimEnd()}`);

    for (const submodule of submodules) {
      step.note(`Submodule ${submodule.path} of ${withoutPasswords(submodule.mirror.url)}`);
      await new WorkerClone(step, submodule, `${folder}/${submodule.path}`, request).update();
    }
  }

  /** Has the worker fetch from the origin, and gives the tips that it got. */
  private async fetch(layout: CloneLayout, { refs, defaultBranch }: MirrorSnapshot): Promise<string[]> {
    const names = refs.map(([name]) => name);
    const { branch, mirror } = this.tree;
    // If refs collide on a disk that ignores case, git would fail to fetch them all. The worker then fetches only
    // this branch and the default one, and the master sends the rest.
    const only = collideIgnoringCase(names)
      ? [branch, defaultBranch].flatMap((each) => (each && names.includes(HEADS + each) ? HEADS + each : []))
      : undefined;
    if (only?.length === 0) return [];
    await this.runScript('prepare_fetch', layout);
    await this.git.fetch(mirror.url, only);
    return objectsIn(await this.git.run(['for-each-ref', '--format=%(objectname)']));
  }

  /** Puts what the clone lacks in its inbox. `report` is the script's account of what it has. */
  private async send(
    { refs, shallow, variables }: CloneLayout,
    report: string,
    fetched: string[],
  ): Promise<void> {
    const { step, folder } = this;
    const { mirror, revision } = this.tree;
    const [, refsId, shallowId] = report.split(/\s/, 3);
    const hasRefs = refsId === variables.HEADRACE_REFS_ID;
    // A commit stands for all its history only while that ends at the same commits.
    const hasHistory = shallowId === variables.HEADRACE_SHALLOW_ID;
    const present = hasHistory ? objectsIn(hasRefs ? report + refs : report) : [];
    const had = await step.once('compare with the mirror', () => mirror.known([...present, ...fetched]));
    const hadSet = new Set(had);
    const wanted = [...new Set([revision, ...objectsIn(refs)])].filter((object) => !hadSet.has(object));

    const write = (name: string, open: () => Readable): Promise<void> =>
      step.worker.write(`${folder}/${INBOX}/${name}`, open);
    if (wanted.length > 0) await write('pack', () => mirror.pack(wanted, had));
    if (hasRefs && hasHistory) return;
    await write('refs', () => Readable.from([Buffer.from(refs)]));
    if (shallow) await write('shallow', () => Readable.from([Buffer.from(shallow)]));
  }

  private runScript(action: CloneAction, { variables }: CloneLayout): Promise<string> {
    const { mirror, revision } = this.tree;
    // A filter such as Git LFS may read the repository.
    const access = this.request.fetch === 'worker' ? accessTo(mirror.url) : { options: [], env: {} };
    return this.git.runScript(CLONE_SCRIPT, action, {
      options: [...SCRIPT_SETTINGS, ...access.options],
      env: { ...variables, ...hashLike(revision), GIT_DEFAULT_REF_FORMAT: 'files', ...access.env },
    });
  }
}

/** The ids of objects that begin lines. */
function objectsIn(text: string): string[] {
  return text.match(/^[\da-f]{40,64}\b/gm) ?? [];
}
