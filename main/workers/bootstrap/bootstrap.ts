import type { Link } from '../../sdk/transport.ts';
import { OLDEST_NODE } from '../runtime/release.ts';
import type { Supply } from '../runtime/runtime-cache.ts';
import type { Timing } from '../timing.ts';
import type { Dialect } from './dialect.ts';
import { posixDialect } from './dialect.posix.ts';
import { windowsDialect } from './dialect.windows.ts';
import { Dialogue, type Announcement } from './dialogue.ts';
import type { Installation } from './installation.ts';
import { sendNode } from './send-node.ts';

const DIALECTS = { shell: posixDialect, cmd: windowsDialect };

/** The workers on which a Node did not run just after it was sent. Sending it at every attempt would not help. */
const unfit = new Set<string>();

/** Resolves once the link's channel carries the agent's frames. */
export async function bootstrap(
  { to, channel }: Link,
  installation: Installation,
  timing: Timing,
  supply: Supply,
): Promise<void> {
  const dialogue = new Dialogue(channel, timing.bootstrapMs, supply.signal);

  async function prepare(dialect: Dialect): Promise<Announcement> {
    let answer = { word: 'more', detail: '' };
    for (const script of dialect.prepare(installation, timing)) {
      if (answer.word === 'more') answer = await dialogue.ask(script);
    }
    return answer;
  }

  async function startFromShell(dialect: Dialect): Promise<Announcement> {
    const worker = `${supply.home}/${installation.stateName}`;
    let found = await prepare(dialect);
    if (found.word === 'unrunnable' && !unfit.has(worker)) {
      expect('discarded', await dialogue.ask(dialect.discardNode));
      found = await prepare(dialect);
    }
    if (found.word === 'no-node') {
      expect('stored', await sendNode(dialogue, dialect, found.detail, supply));
      found = await prepare(dialect);
      unfit.add(worker);
    }
    expect('prepared', found);
    unfit.delete(worker);
    const answer = await dialogue.ask(dialect.start(installation));
    return answer.word === 'send' ? dialogue.ask(installation.agent.bytes) : answer;
  }

  expect('ready', await (to === 'agent' ? dialogue.listen() : startFromShell(DIALECTS[to])));
}

function expect(word: string, heard: Announcement): void {
  if (heard.word !== word) throw new Error(explain(heard));
}

function explain({ word, detail }: Announcement): string {
  switch (word) {
    case 'unwritable':
      return `Cannot write to ${detail} on the worker. Set baseDir to a writable folder.`;
    case 'unrunnable':
      return `The Node that was sent to the worker does not run (${detail}). Check that programs may run from that folder, or install Node ${OLDEST_NODE} or newer there. To have it sent again, delete it.`;
    case 'damaged':
      return 'Node arrived damaged. It will be sent again.';
    default:
      return `The agent could not start: ${detail}. Check that baseDir is on a local disk with free space.`;
  }
}
