import { type Command, Option } from 'commander';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { messageOf } from '../../../errors/user-error.ts';
import { TAGS } from '../../../model/source/tag.ts';
import type { PushPlanView } from '../../../model/views/starting/push-plan.ts';
import { connect, homeOf, readingCommand } from '../../connect.ts';
import { plain, print } from '../../terminal/output.ts';
import { pushPlanText } from '../../terminal/push-plan.ts';
import { readFolder } from './try-folder.ts';

interface Options {
  branch?: string;
  tag?: string;
  repository?: string;
  master?: string;
}

export function addPlan(program: Command): void {
  const command = readingCommand(
    program,
    'plan',
    'show which builders a push of this folder would start, and why the others would not start',
  )
    .option('--branch <name>', "the branch to plan a push to (default: the folder's branch)")
    .addOption(new Option('--tag <name>', 'plan a push of this tag instead').conflicts('branch'))
    .option('--repository <name>', "the repository's name in farm.yaml (default: found by its commits)");
  command.action(async (options: Options) => {
    const ref = options.tag === undefined ? options.branch : TAGS + options.tag;
    const plan = await askFarm(command, options, ref).catch(async (error: unknown) => {
      if ((options.master ?? options.repository) !== undefined) throw error;
      const { planFolder } = await import('./plan-folder.ts');
      const own = await planFolder(homeOf(command), ref);
      if (!own) throw error;
      console.error(
        `${plain(messageOf(error))}\nSo this plan goes by the folder's files alone, and checks no grant.\n`,
      );
      return own;
    });
    print(command, plan, () => pushPlanText(plan));
    if (plan.errors.length > 0) throw new InvalidConfig(plan.errors);
  });
}

async function askFarm(
  command: Command,
  { repository }: Options,
  ref: string | undefined,
): Promise<PushPlanView> {
  const client = await connect(command);
  const work = await readFolder(client, { repository, quiet: true });
  const plan = await client.post('/try/plan', { ...work, patch: work.patch.toString('base64'), ref });
  if (plan.files.length === 0)
    console.error(
      `The farm reads no pipeline here. That takes a .headrace.yaml or workflows, and a "pipeline" on ${work.repository} in farm.yaml.\n`,
    );
  return plan;
}
