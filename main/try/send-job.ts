import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { shellQuote } from '../../agent/protocol/shell-quote.ts';
import { UserError } from '../errors/user-error.ts';
import { jobAnswer } from './job.ts';
import { JobFolder } from './job-folder.ts';

/** How to run `headrace tryserver` on the master's machine. */
export interface SshRoute {
  readonly destination: string;
  /** Each option is passed with `ssh -o`. */
  readonly options: readonly string[];
  /** The command that runs headrace there. It is given to the remote shell unquoted. */
  readonly program: string;
}

const ANSWER_TIMEOUT_MS = 120_000;
const ANSWER_CHECK_MS = 100;

/** Leaves a job in a folder on this machine, and gives the id of its build set. */
export async function leaveJob(job: Buffer, jobdir: string): Promise<number> {
  const folder = new JobFolder(jobdir);
  const name = await folder.deliver(job);
  for (let waited = 0; waited < ANSWER_TIMEOUT_MS; waited += ANSWER_CHECK_MS) {
    const answer = await folder.takeAnswer(name);
    if (answer && 'error' in answer)
      throw new UserError('failed', `The master refused the job. ${answer.error}`);
    if (answer) return answer.buildset;
    await sleep(ANSWER_CHECK_MS);
  }
  throw new UserError(
    'failed',
    `No master has taken the job yet. It waits in ${jobdir}, and is built when one does.`,
  );
}

/** Sends a job with the system's ssh, which knows the developer's keys and can ask for their passphrase. */
export async function sendJob(job: Buffer, jobdir: string, route: SshRoute): Promise<number> {
  const options = route.options.flatMap((option) => ['-o', option]);
  const command = `${route.program} tryserver --jobdir ${forShell(jobdir)}`;
  const { stdout, exitCode, shortMessage } = await execa(
    'ssh',
    ['-T', ...options, '--', route.destination, command],
    {
      input: job,
      stderr: 'inherit',
      reject: false,
    },
  );
  // Only the end of the output is read, since the remote account's start-up files may print something first.
  const answer = jobAnswer.safeParse(JSON.parse(/\{"buildset":\d+\}$/.exec(stdout)?.[0] ?? 'null')).data;
  if (answer && 'buildset' in answer) return answer.buildset;
  const hint = exitCode === 127 ? ' Say where headrace is on that machine with --remote-program.' : '';
  const cause = exitCode === undefined ? ` ${shortMessage ?? ''}` : hint;
  throw new UserError('failed', `No try was started through ${route.destination}.${cause}`);
}

/** A leading `~user/` stays outside the quotes, for the remote shell to expand. */
function forShell(path: string): string {
  const [home = ''] = /^~[\w.-]*\//.exec(path) ?? [];
  return home + shellQuote(path.slice(home.length));
}
