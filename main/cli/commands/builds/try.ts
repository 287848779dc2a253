import { type Command, Option } from 'commander';
import { addTryAliases, type TryOptions, withAliases } from '../../../buildbot/flags/try-aliases.ts';
import type { Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import { readLimited } from '../../../files/read-limited.ts';
import { MAX_PATCH_BYTES } from '../../../model/source/patch.ts';
import type { Job } from '../../../try/job.ts';
import { collect, property, wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { reportSubmission } from '../../terminal/progress.ts';
import { openFolder, readFolder, type Work } from './try-folder.ts';

export function addTry(program: Command): void {
  const command = readingCommand(program, 'try', 'build the unpushed work in this folder, or a patch')
    .option(
      '-b, --builder <name>',
      'a builder to run; may be repeated (default: with a pipeline, the builders that a push would start; otherwise all that check out the repository)',
      collect,
    )
    .option('--like-push', 'run the builders that a push of this work would start')
    .option('--diff <file>', 'a patch to build instead; "-" reads stdin')
    .option(
      '-p, --patchlevel <count>',
      "how many leading folders to strip from the patch's paths (default: 1 for prefixes such as a/ and b/, otherwise 0)",
      wholeNumber,
    )
    .option('--baserev <revision>', "the revision that the patch applies to (default: the branch's tip)")
    .option('--branch <name>', 'the branch that the work is based on')
    .option(
      '--repository <name>',
      "the repository's name in farm.yaml; a patch needs it if the farm has several",
    )
    .option('--no-untracked', 'leave out files that are not under version control')
    .addOption(
      new Option('--committed', 'leave out changes that are not committed').conflicts(['diff', 'watch']),
    )
    .option('--reason <text>', 'the reason to show with the builds')
    .option('--property <name=value>', 'set a property; may be repeated', property)
    .option('--jobdir <folder>', "submit the try through a try scheduler's job folder, instead of the API")
    .option('--ssh <[user@]host>', 'the machine that has the job folder')
    .option('--ssh-option <option>', 'an option for "ssh -o", such as Port=2222; may be repeated', collect)
    .option(
      '--remote-program <command>',
      'the command that runs headrace on the machine of --ssh',
      'headrace',
    )
    .option('--wait', 'follow the builds, and exit with 1 if one does not pass')
    .addOption(
      new Option('--watch', 'follow the builds, and replace them with a new try whenever a file is saved')
        .conflicts(['diff', 'jobdir'])
        .implies({ wait: true }),
    )
    .option('-q, --quiet', 'print only the outcome');
  addTryAliases(command);

  command.action(async (given: TryOptions & { likePush?: boolean; committed?: boolean; watch?: boolean }) => {
    const options = await withAliases(given);
    // The resolved options are stored on the command, since `connect` and `reportSubmission` read them from there.
    for (const [name, value] of Object.entries(options)) command.setOptionValue(name, value);
    const {
      builder: builders = [],
      diff,
      patchlevel: level,
      baserev: base,
      branch,
      repository,
      reason,
      jobdir,
    } = options;
    if (diff === undefined && (level !== undefined || base !== undefined)) {
      throw new UserError('invalid', '-p and --baserev describe a patch. Give it with --diff.');
    }
    if (given.likePush && jobdir !== undefined)
      throw new UserError(
        'invalid',
        'A job folder cannot take --like-push. Name no builder, and a pipeline is tried like a push anyway.',
      );
    // A job folder says nothing of the builds, so --wait needs the API all the same.
    const client = jobdir === undefined || options.wait ? await connect(command) : undefined;
    const committed = given.committed ? { commit: 'HEAD' } : undefined;
    const readJob = async (master: Client | undefined): Promise<Job> => {
      const work: Work =
        diff === undefined
          ? await readFolder(master, { ...options, committed })
          : { patch: await readLimited(diff, 'patch', MAX_PATCH_BYTES), level, base, branch, repository };
      return { ...work, builders, reason, properties: options.property ?? {} };
    };
    const submit = async (master: Client | undefined): Promise<number> =>
      master && jobdir === undefined
        ? post(await readJob(master), master, given.likePush)
        : deliver(await readJob(master), options);
    if (!given.watch) return reportSubmission(command, client, await submit(client));
    const { watchFolder } = await import('./try-watch.ts');
    await watchFolder(command, (await openFolder(options)).root, submit);
  });
}

async function post(job: Job, client: Client, likePush?: boolean): Promise<number> {
  const body = { ...job, likePush, patch: job.patch.toString('base64') };
  return (await client.post('/try', body)).buildset;
}

async function deliver(
  job: Job,
  { jobdir = '', ssh, sshOption = [], remoteProgram }: TryOptions,
): Promise<number> {
  const { writeJob } = await import('../../../try/job.ts');
  const { leaveJob, sendJob } = await import('../../../try/send-job.ts');
  if (ssh === undefined) return leaveJob(writeJob(job), jobdir);
  return sendJob(writeJob(job), jobdir, { destination: ssh, options: sshOption, program: remoteProgram });
}
