import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import type { Body } from '../../../contract/types.ts';
import { UserError } from '../../../errors/user-error.ts';
import { HOW_TO_SKIP, type PushedRef, pushedRefs } from '../../../hooks/pre-push.ts';
import { isTag } from '../../../model/source/tag.ts';
import { connect } from '../../connect.ts';
import { Interrupts } from '../../interrupts.ts';
import { plain } from '../../terminal/output.ts';
import { leftOutText, reportSubmission } from '../../terminal/progress.ts';
import { readFolder } from '../builds/try-folder.ts';

/** Tries each ref that git is about to push, and throws at the first that does not pass, which stops the push. */
export async function tryPush(command: Command, repository?: string): Promise<void> {
  const interrupts = new Interrupts(command, true);
  command.setOptionValue('wait', true);
  try {
    for (const ref of await pushedRefs('.', await text(process.stdin))) {
      const client = await connect(command);
      const request = await requestFor(client, ref, repository);
      if (!request) {
        console.error(`Headrace builds nothing for a push of ${plain(ref.branch)}.`);
        continue;
      }
      console.error(`Headrace tries ${plain(ref.branch)} before it is pushed.`);
      const id = await interrupts.guard(client.post('/try', request).then(({ buildset }) => buildset));
      await reportSubmission(command, client, id);
      if (process.exitCode) throw new UserError('failed', `The try of ${plain(ref.branch)} did not pass.`);
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError('failed', `${error.message}\nThe push is stopped. ${HOW_TO_SKIP}`);
  }
}

/** Where pushes start no builds at all, a branch is tried on every builder, as `headrace try` would. */
async function requestFor(
  client: Client,
  ref: PushedRef,
  repository?: string,
): Promise<Body<'POST /try'> | undefined> {
  const { branch, ...committed } = ref;
  const { patch, ...source } = await readFolder(client, { repository, branch, committed, quiet: true });
  const work = { ...source, patch: patch.toString('base64') };
  const { push, builders, leftOut } = await client.post('/try/preview', work);
  const hasBuilds = push
    ? push.errors.length > 0 || push.builders.some(({ runs }) => runs)
    : !isTag(branch) && builders.length > leftOut.length;
  if (hasBuilds) return { ...work, likePush: push !== null, reason: `push of ${branch}` };
  for (const each of leftOut) console.error(leftOutText(each));
  return undefined;
}
