import { z } from 'zod';
import { duration, integer, list, shorthand, size, text } from '../../../model/options.ts';
import { sshWorker } from '../../ssh/ssh-worker.ts';

type Login = z.infer<typeof sshWorker.options>;

// A login host is never a Windows machine.
const sshOptions: z.ZodType = sshWorker.options;
const login = (sshOptions as z.ZodObject).omit({ shell: true }) as z.ZodType as z.ZodType<Login>;

const sbatchArgument = text(
  z
    .string()
    .refine(
      (argument) => !/^(?:-M|--clusters?(?:=|$))/.test(argument),
      'a job on another cluster could be neither reached nor cancelled. Set "login" to a host of that cluster',
    ),
);

export const slurmOptions = z
  .object({
    login: shorthand('host', login).optional().meta({
      title: 'Login host',
      common: true,
      description: "Where Slurm's commands run, if not on the master.",
    }),
    partition: text().optional().meta({ common: true, description: 'The partition to submit jobs to.' }),
    cpus: integer(1)
      .optional()
      .meta({ title: 'CPUs', common: true, description: 'The number of CPUs for each job.' }),
    memory: size()
      .refine((bytes) => bytes >= 2 ** 20, 'expected a size such as 8GiB')
      .optional()
      .meta({ common: true, description: 'The memory for each job, such as 16GiB.' }),
    time: duration()
      .refine((seconds) => seconds >= 60, 'expected at least 1m')
      .optional()
      .meta({
        title: 'Time limit',
        common: true,
        description:
          'The time limit of each job. A job accepts new builds only during the first half of this time.',
      }),
    account: text().optional().describe('The Slurm account that jobs are charged to.'),
    args: list(sbatchArgument)
      .default([])
      .meta({ title: 'More arguments', description: 'Extra arguments for sbatch, such as --gres=gpu:1.' }),
    setup: text()
      .optional()
      .describe(
        'Shell commands to run before each Slurm command, such as ". /etc/profile; module load slurm".',
      ),
  })
  .describe('Batch jobs that are submitted on demand, on this machine or through an SSH login host.');

export type SlurmOptions = z.infer<typeof slurmOptions>;
