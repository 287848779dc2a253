import { styleText } from 'node:util';
import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import type { FarmEvent } from '../../../model/events.ts';
import { changeLimitsOf } from '../../change-limits.ts';
import { connectByBuildbotOptions, readingCommand } from '../../connect.ts';
import { StatusLog } from '../../terminal/status-log.ts';

export function addStatuslog(program: Command): void {
  const command = readingCommand(program, 'statuslog', 'follow the farm, and print a line for each event');
  command.action(async ({ json }: { json?: boolean }) => {
    const client = await connectByBuildbotOptions(command, 'masterstatus');
    const log = new StatusLog();
    for await (const event of client.events(undefined, changeLimitsOf(command))) {
      if (json) {
        console.log(JSON.stringify(event));
        continue;
      }
      for (const each of event.type === 'reset' ? await presentState(client) : [event]) {
        const line = log.lineFor(each);
        if (line) console.log(`${styleText('dim', new Date().toTimeString().slice(0, 8))}  ${line}`);
      }
    }
  });
}

/** The farm's present state, in the form of events. */
async function presentState(client: Client): Promise<FarmEvent[]> {
  const [farm, repositories, workers, builders] = await Promise.all([
    client.get('/farm'),
    client.get('/repositories'),
    client.get('/workers'),
    client.get('/builders'),
  ]);
  return [
    { type: 'farm', farm },
    ...repositories.items.map((repository): FarmEvent => ({ type: 'repository', repository })),
    ...workers.items.map((worker): FarmEvent => ({ type: 'worker', worker })),
    ...builders.items.map((builder): FarmEvent => ({ type: 'builder', builder })),
  ];
}
