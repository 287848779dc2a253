import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { WorkerList } from '../../../model/views/workers/worker-use.ts';
import { collect } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';
import { plain } from '../../terminal/output.ts';

const MAX_NAMED = 10;

interface Chosen {
  builder?: string[];
  repository?: string[];
  all?: boolean;
}

export function addAssign(worker: Command): void {
  remoteCommand(worker, 'assign <name>', 'add it to the workers of builders, or of pipelines')
    .option('--builder <name>', 'a builder that lists its workers; may be repeated', collect)
    .option(
      '--repository <name>',
      "a repository whose pipeline's grant lists workers; may be repeated",
      collect,
    )
    .option('--all', 'all of both, except builders whose labels it lacks')
    .action(async (name: string, { builder = [], repository = [], all }: Chosen, command: Command) => {
      const client = await connect(command);
      const open = all ? await listsToJoin(client, name) : [];
      const builders = [...new Set([...builder, ...namesIn(open, 'builders')])];
      const repositories = [...new Set([...repository, ...namesIn(open, 'repositories')])];
      if (builders.length + repositories.length === 0) {
        if (!all)
          throw new UserError('invalid', 'Say what it is for, with --builder, --repository or --all.');
        console.log(`No list of workers lacks ${name}.`);
        return;
      }
      await client.post('/workers/:name/uses', { builders, repositories }, { params: { name } });
      console.log(`${name} is now among the workers of ${plain([...builders, ...repositories].join(', '))}.`);
    });
}

/** Says how to put a new worker to use. Undefined if there is nothing that it could join. */
export async function assignmentHint(client: Client, name: string): Promise<string | undefined> {
  // A master of an earlier release lacks the route, and the worker has been added all the same.
  const open = await listsToJoin(client, name).catch(() => []);
  if (open.length === 0) return undefined;
  const names = open.slice(0, MAX_NAMED).map((list) => plain(list.name));
  if (open.length > MAX_NAMED) names.push(`${open.length - MAX_NAMED} more`);
  return [
    `${name} is not among the workers of ${new Intl.ListFormat('en-GB').format(names)}. To put it to use:`,
    `  headrace worker assign ${name} --all    (or --builder NAME, --repository NAME)`,
  ].join('\n');
}

async function listsToJoin(client: Client, name: string): Promise<WorkerList[]> {
  const { lists } = await client.get('/workers/:name/uses', { params: { name } });
  return lists.filter(({ workers, lacks }) => !workers.includes(name) && lacks.length === 0);
}

function namesIn(lists: WorkerList[], section: WorkerList['section']): string[] {
  return lists.filter((list) => list.section === section).map(({ name }) => name);
}
