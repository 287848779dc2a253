import { UserError } from '../../../errors/user-error.ts';
import type { CheckoutRequest } from '../../../sdk/step.ts';
import { withoutPasswords } from '../../../text/passwords.ts';
import { findRevision } from '../find-revision.ts';
import { sendArchive } from './send-archive.ts';
import { type Tree, WorkerClone } from './worker-clone.ts';
import { type CheckoutStep, OriginUnreachable, WorkerGit } from './worker-git.ts';

/**
 * Puts a tree in the request's folder, in the way that its mode asks for. `restoreCommit` brings the tree's own
 * commit back into a mirror that has been fetched anew.
 */
export async function checkOut(
  step: CheckoutStep,
  tree: Tree,
  request: CheckoutRequest,
  restoreCommit: () => Promise<unknown>,
): Promise<void> {
  const { mode, workdir } = request;
  const isCopied = mode === 'copy' || mode === 'export';
  const aside = `.source/${workdir.replaceAll('/', '_')}`;
  const folder = isCopied ? aside : workdir;
  const clone = new WorkerClone(step, tree, folder, request);
  const address = withoutPasswords(tree.mirror.url);
  step.note(`Checking out ${tree.branch ?? tree.revision} of ${address} (mode ${mode})`);

  // git copies packed objects without checking them, so damage in a mirror may show only on the worker.
  async function prepareSecondTry(error: unknown): Promise<void> {
    if (!(error instanceof UserError)) throw error;
    step.note(`${error.message}\nTrying again in an empty folder.`);
    await step.once('repair the mirrors', () => repairMirrors(tree, restoreCommit));
    await step.worker.remove(folder);
  }

  if (mode === 'clobber') await step.worker.remove(workdir);
  try {
    await clone.update();
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof OriginUnreachable) throw error;
    // The version of git is checked only after a failure, to spare most checkouts a command.
    const lack = await new WorkerGit(step, '.', request).missingGitFor(tree.revision);
    if (lack && request.fetch === 'worker') {
      const remedy = 'Install it there, or remove "fetch: worker".';
      throw new UserError('failed', `${step.worker.name} has ${lack}. ${remedy}`);
    }
    if (lack) {
      const send = (): Promise<void> => sendArchive(step, tree, request, { place: aside, lack });
      return send().catch((failure: unknown) => prepareSecondTry(failure).then(send));
    }
    await prepareSecondTry(error);
    await clone.update();
  }
  if (isCopied) await step.worker.copy(folder, workdir, { isGitCheckout: true });
  if (mode === 'export') for (const path of gitFolders(tree, workdir)) await step.worker.remove(path);
}

async function repairMirrors(tree: Tree, restoreCommit: () => Promise<unknown>): Promise<void> {
  await tree.mirror.repair();
  await restoreCommit();
  for (const submodule of tree.submodules)
    await repairMirrors(submodule, () => findRevision(submodule.mirror, submodule.revision));
}

function gitFolders({ submodules }: Tree, folder: string): string[] {
  return [`${folder}/.git`, ...submodules.flatMap((each) => gitFolders(each, `${folder}/${each.path}`))];
}
