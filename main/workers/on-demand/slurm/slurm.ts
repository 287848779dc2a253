import { shellQuote } from '../../../../agent/protocol/shell-quote.ts';
import { defineOnDemandWorker, type Instance } from '../../../sdk/on-demand.ts';
import { sshWorker } from '../../ssh/ssh-worker.ts';
import { batchScript, relayScript } from './job-scripts.ts';
import { LoginShell } from './login-shell.ts';
import { type SlurmOptions, slurmOptions } from './options.ts';

interface Job extends Instance {
  readonly state: string;
  readonly reason: string;
}

// A user's own defaults for these commands would hide jobs, or make scancel ask first.
const FORGET_DEFAULTS = `unset $(env | sed -n 's/^\\(SQUEUE_[A-Z_]*\\)=.*/\\1/p;s/^\\(SCANCEL_[A-Z_]*\\)=.*/\\1/p') hr_nothing`;
const SQUEUE = `${FORGET_DEFAULTS}; squeue --me --all --noheader --format='job|%i|%j|%T|%r'`;

export const slurm = defineOnDemandWorker({
  options: slurmOptions,
  address: ({ login, partition }) =>
    [partition ?? 'Slurm', login && sshWorker.address(login)].filter(Boolean).join(' on '),
  lifetime: ({ time }) => time,

  async start(options, launch) {
    const sbatch = ['sbatch', ...sbatchArguments(options, launch.name)].map(shellQuote).join(' ');
    const script = `printf %s ${shellQuote(batchScript(launch.name, options))} | ${sbatch}`;
    const output = await LoginShell.once(options, launch, script);
    const [, id] = /^(\d+)(;.*)?$/m.exec(output) ?? [];
    if (id === undefined) throw new Error(`sbatch gave no job id. It said: ${output.trim()}`);
    return id;
  },

  connect: (options, instance, context) =>
    LoginShell.open(options, context, async (shell) => {
      const [job] = jobsIn(await shell.run(`${SQUEUE} --name=${shellQuote(instance.name)}`));
      if (!job) throw new Error(`Job ${instance.id} has left Slurm's queue.`);
      if (job.state !== 'RUNNING') throw new Error(`Job ${job.id} is ${stateOf(job)}.`);
      return { to: 'shell', channel: await shell.become(relayCommand(job).map(shellQuote).join(' ')) };
    }),

  // The job is cancelled by its name, since Slurm reuses job numbers.
  async stop(options, { name }, context) {
    const isLeft = `hr_left=$(${SQUEUE} --name=${shellQuote(name)}) || exit; [ -n "$hr_left" ]`;
    const scancel = `${FORGET_DEFAULTS}; scancel --user="$(id -u)" --name=${shellQuote(name)}`;
    await LoginShell.once(options, context, `(${scancel} && while ${isLeft}; do sleep 1; done)`);
  },

  async list(options, context) {
    return jobsIn(await LoginShell.once(options, context, SQUEUE)).map((job) => ({
      ...job,
      ended: job.state === 'COMPLETING' ? `the job is ${stateOf(job)}` : undefined,
    }));
  },

  entrance: ({ login, setup }, instance, home) =>
    (login ?? setup) ? undefined : { type: 'command', command: relayCommand(instance), folder: home },
});

function sbatchArguments(
  { partition, cpus, memory, time, account, args }: SlurmOptions,
  name: string,
): string[] {
  const wanted = {
    partition,
    account,
    'cpus-per-task': cpus,
    mem: memory && `${Math.ceil(memory / 2 ** 20)}M`,
    time: time && Math.ceil(time / 60),
  };
  return [
    ...['--nodes=1', '--ntasks=1', '--output=/dev/null'],
    ...Object.entries(wanted).flatMap(([option, value]) =>
      value === undefined ? [] : `--${option}=${value}`,
    ),
    ...args,
    // These options come last so that `args` cannot override them. A job that Slurm queued again would come back with
    // no agent.
    ...['--parsable', '--no-requeue', `--job-name=${name}`],
  ];
}

function relayCommand({ id, name }: Instance): string[] {
  const step = ['--overlap', '--unbuffered', '--nodes=1', '--ntasks=1', '--chdir=/'];
  return ['srun', `--jobid=${id}`, ...step, '/bin/sh', '-c', relayScript(name)];
}

function jobsIn(output: string): Job[] {
  return Array.from(
    output.matchAll(/^job\|(\d+)\|([\w-]+)\|(\w+)\|(.*)$/gm),
    ([, id = '', name = '', state = '', reason = '']) => ({ id, name, state, reason }),
  );
}

function stateOf({ state, reason }: Job): string {
  return state.toLowerCase() + (reason === 'None' ? '' : ` (${reason})`);
}
