import type { Link } from '../../sdk/transport.ts';
import { OLDEST_NODE } from '../runtime/release.ts';
import type { DownloadContext } from '../runtime/runtime-cache.ts';
import type { Timing } from '../timing.ts';
import type { Dialect } from './dialect.ts';
import { posixDialect } from './dialect.posix.ts';
import { windowsDialect } from './dialect.windows.ts';
import { Handshake, type Announcement } from './handshake.ts';
import type { Installation } from './installation.ts';
import { sendNode } from './send-node.ts';

const DIALECTS = { shell: posixDialect, cmd: windowsDialect };

/** The workers on which a Node did not run just after it was sent. Sending it at every attempt would not help. */
const hostsWithBrokenNode = new Set<string>();

/** Resolves once the link's channel carries the agent's frames. */
export async function bootstrap(
  { to, channel }: Link,
  installation: Installation,
  timing: Timing,
  context: DownloadContext,
): Promise<void> {
  const handshake = new Handshake(channel, timing.bootstrapMs, context.signal);

  async function prepare(dialect: Dialect): Promise<Announcement> {
    let answer = { word: 'more', detail: '' };
    for (const script of dialect.prepare(installation, timing)) {
      if (answer.word === 'more') answer = await handshake.ask(script);
    }
    return answer;
  }

  async function startFromShell(dialect: Dialect): Promise<Announcement> {
    const worker = `${context.home}/${installation.stateName}`;
    let found = await prepare(dialect);
    if (found.word === 'unrunnable' && !hostsWithBrokenNode.has(worker)) {
      expect('discarded', await handshake.ask(dialect.discardNode));
      found = await prepare(dialect);
    }
    if (found.word === 'no-node') {
      expect('stored', await sendNode(handshake, dialect, found.detail, context));
      found = await prepare(dialect);
      hostsWithBrokenNode.add(worker);
    }
    expect('prepared', found);
    hostsWithBrokenNode.delete(worker);
    const answer = await handshake.ask(dialect.start(installation));
    return answer.word === 'send' ? handshake.ask(installation.agent.bytes) : answer;
  }

  expect('ready', await (to === 'agent' ? handshake.listen() : startFromShell(DIALECTS[to])));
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
