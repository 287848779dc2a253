import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../errors/user-error.ts';
import { checkOut } from '../../vcs/git/checkout/check-out.ts';
import { Mirror } from '../../vcs/git/mirror.ts';
import { Git } from '../../vcs/git/run-git.ts';
import type { CheckoutStep } from '../../vcs/git/checkout/worker-git.ts';
import { type Check, Skipped } from '../check.ts';
import { expectEqual } from '../mismatch.ts';
import type { TestedWorker } from '../tested-worker.ts';

/** No content has a line end, which the worker's git may be set to convert. */
const COMMITS: Record<string, string>[] = [
  { 'changed.txt': 'first', 'deleted.txt': 'gone soon', 'földer/with space.txt': 'kept' },
  { 'added.txt': 'new', 'changed.txt': 'second', 'földer/with space.txt': 'kept' },
];

export const checkout: Check = {
  name: 'checkout',
  expects: 'a commit is checked out, and then updated to the next',
  async run(worker) {
    const folder = await mkdtemp(join(tmpdir(), 'headrace-self-test-'));
    try {
      return await checkOutCommits(worker, folder);
    } finally {
      await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  },
};

async function checkOutCommits(worker: TestedWorker, folder: string): Promise<string | undefined> {
  const git = new Git(folder, worker.signal);
  await git.run(['--version']).catch((error: unknown) => {
    worker.signal.throwIfAborted();
    throw new Skipped(`The master cannot make a repository: ${messageOf(error)}`);
  });
  await git.run(['init', '--quiet', '--bare', 'origin']);
  const mirror = new Mirror(join(folder, 'origin'), join(folder, 'mirror'), worker.signal);
  const notes: string[] = [];
  // A build tries once more in an empty folder, which here would hide the error that was just noted.
  const refuseSecondTry = (): Promise<never> => Promise.reject(new Error(notes.at(-1)?.replace(/\n.*$/, '')));

  for (const [index, files] of COMMITS.entries()) {
    await git.run(['--git-dir=origin', 'fast-import', '--quiet'], importOf(files, index > 0));
    const revision = (await mirror.refresh()).refs.get('refs/heads/main') ?? '';
    const tree = { branch: 'main', revision, mirror, submodules: [] };
    await checkOut(stepOn(worker, notes), tree, { mode: 'update', workdir: 'build' }, refuseSecondTry);
    const found = [...(await worker.fetch('build'))].map(([path, { content }]) => [path, content.toString()]);
    expectEqual(`the files of commit ${index + 1}`, Object.fromEntries(found), files);
  }
  return notes.find((note) => note.endsWith('as an archive.'));
}

/** A commit in the language of `git fast-import`, which needs neither a work tree nor the user's identity. */
function importOf(files: Record<string, string>, hasParent: boolean): string {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}`;
  return [
    'commit refs/heads/main',
    'committer Headrace <self-test@headrace.invalid> 1700000000 +0000',
    data('Self-test'),
    ...(hasParent ? ['from refs/heads/main^0'] : []),
    'deleteall',
    ...Object.entries(files).map(([path, content]) => `M 100644 inline ${path}\n${data(content)}`),
    '',
  ].join('\n');
}

/** What a checkout needs of a step. Nothing is journalled, since a self-test does not outlive its master. */
function stepOn(tested: TestedWorker, notes: string[]): CheckoutStep {
  const { target, signal } = tested;
  const { worker } = target;
  const at = (path: string): string => tested.locate(path);
  return {
    note: (text) => void notes.push(text),
    once: async (_label, compute) => compute(),
    async capture({ command, ...options }) {
      const { exitCode, how, stdout, stderr } = await tested.run(command, options);
      const result = exitCode === 0 ? 'success' : 'failure';
      return { result, text: how, exitCode, files: [], stdout: stdout.toString(), stderr: stderr.toString() };
    },
    worker: {
      name: target.machine,
      remove: (path) => worker.remove(at(path), signal),
      copy: (from, to, options) => worker.copy(at(from), at(to), signal, options),
      unpack: (archive, to, list) => worker.unpack(at(archive), at(to), at(list), signal),
      write: (path, open) => worker.write(at(path), open, signal),
    },
  };
}
