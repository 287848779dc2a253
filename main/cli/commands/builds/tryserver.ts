import type { Command } from 'commander';
import { readLimited } from '../../../files/read-limited.ts';

export function addTryserver(program: Command): void {
  program
    .command('tryserver')
    .description('read a try from stdin and put it into a job folder; "try --ssh" runs this')
    .requiredOption('--jobdir <folder>', 'the job folder of a try scheduler')
    .action(async ({ jobdir }: { jobdir: string }) => {
      const { MAX_JOB_BYTES } = await import('../../../try/job.ts');
      const { leaveJob } = await import('../../../try/send-job.ts');
      const job = await readLimited('-', 'job', MAX_JOB_BYTES);
      console.log(JSON.stringify({ buildset: await leaveJob(job, jobdir) }));
    });
}
