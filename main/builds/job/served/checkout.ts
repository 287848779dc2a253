import { UserError } from '../../../errors/user-error.ts';
import { shortRevision, splitTry } from '../../../model/source/revision.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import { otherRepository } from '../../../workflows/actions/check-uses.ts';
import type { PlacedCommand } from '../../commands/prepared-command.ts';
import { fromBuilderFolder } from '../uses/job-paths.ts';
import type { ServedStep } from './served-step.ts';

/** A `ref` that equals one of these means the commit that the build is about, even if the branch has moved on. */
const OWN_REFS = ['sha', 'ref', 'ref_name', 'head_ref', 'event.pull_request.head.sha'];

export async function checkout(served: ServedStep): Promise<StepOutcome> {
  const { step } = served.run;
  const repository = served.text('repository');
  if (repository && repository.toLowerCase() !== (await served.lookUp('github.repository')).toLowerCase())
    throw new UserError('failed', otherRepository(repository));
  const workdir = fromBuilderFolder(served.run, served.text('path'));
  if (!/^build(\/|$)/.test(workdir))
    throw new UserError(
      'failed',
      `The input "path" must lie in the workspace, and "${served.text('path')}" does not.`,
    );
  const submodules = served.flag('submodules') || served.text('submodules').toLowerCase() === 'recursive';
  const otherRef = await otherRefOf(served);
  if (otherRef && submodules)
    throw new UserError(
      'failed',
      `Submodules come only with the build's own commit, and "ref" names ${otherRef}. Remove one of the two.`,
    );

  let commit = await step.checkout({ mode: served.flag('clean') ? 'copy' : 'update', workdir, submodules });
  step.setProperty('got_revision', splitTry(commit).base);

  async function git(...args: string[]): Promise<string> {
    const command: PlacedCommand = { command: ['git', ...args], workdir, container: null };
    const { result, stdout, stderr, text } = await step.capture(command, { log: true });
    if (result !== 'success')
      throw new UserError('failed', `git ${args[0]} failed: ${stderr.trim().slice(0, 300) || text}`);
    return stdout.trim();
  }
  if (otherRef) {
    await git('checkout', '--force', '--quiet', otherRef, '--');
    commit = await git('rev-parse', 'HEAD');
  }
  const sparse = served.lines('sparse-checkout');
  const mode = served.flag('sparse-checkout-cone-mode') ? '--cone' : '--no-cone';
  if (sparse.length > 0) {
    // A sparse checkout keeps files that look modified, and in a copied checkout all do until the index is
    // refreshed.
    await git('update-index', '-q', '--refresh');
    await git('sparse-checkout', 'set', mode, '--', ...sparse);
  }

  served.setOutputs({ ref: served.text('ref') || (await served.lookUp('github.ref')), commit });
  return { result: 'success', text: shortRevision(commit) };
}

async function otherRefOf(served: ServedStep): Promise<string | undefined> {
  const ref = served.text('ref');
  if (ref === '') return undefined;
  for (const name of OWN_REFS) if (ref === (await served.lookUp(`github.${name}`))) return undefined;
  if (ref.startsWith('-')) throw new UserError('failed', `"${ref}" is no branch, tag or commit.`);
  // Other branches exist only as `origin/NAME`, and git creates a local branch from one only when given the short
  // name.
  return ref.replace(/^refs\/heads\//, '');
}
