import { buffer } from 'node:stream/consumers';
import { styleText } from 'node:util';
import { ByteReader } from '../../../agent/protocol/byte-reader.ts';
import { CHUNK_HEADER_BYTES, readChunkHeader } from '../../../agent/protocol/output-block.ts';
import { type Client, Unreachable } from '../../client/client.ts';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import { plain } from '../terminal/output.ts';

/** Where stderr is no terminal, it holds only the command's own output, unless the run has to wait this long. */
const SILENT_WAIT_MS = 15_000;

/** Prints a run's output as it comes. After a lost connection it goes on where it was. */
export class RunFollower {
  private chunks = 0;
  private readonly said = new Set<string>();
  private readonly queuedAt = Date.now();

  constructor(private readonly id: number) {}

  /** Gives the finished build, unless the run was cancelled before it started. */
  async follow(client: Client): Promise<BuildDetail | undefined> {
    await this.awaitStart(client);
    await this.printOutput(client);
    const { result, builds } = await client.get('/buildsets/:id', { params: { id: this.id } });
    if (result === null) throw new Unreachable('The master has shut down.');
    return builds[0] && client.briefBuild(builds[0]);
  }

  private async awaitStart(client: Client): Promise<void> {
    const timer = setInterval(() => void this.sayWait(client).catch(() => undefined), 1000);
    try {
      for await (const { type } of client.events()) {
        if (type === 'log' || type === 'step') continue;
        const { result, builds } = await client.get('/buildsets/:id', { params: { id: this.id } });
        if (builds[0] && process.stderr.isTTY)
          this.say(`Running on ${(await client.briefBuild(builds[0])).worker}`);
        if (builds[0] || result !== null) return;
      }
    } finally {
      clearInterval(timer);
    }
  }

  private async sayWait(client: Client): Promise<void> {
    if (!process.stderr.isTTY && Date.now() - this.queuedAt < SILENT_WAIT_MS) return;
    const { items } = await client.get('/queue', { query: { limit: 1000 } });
    const reasons = items.find(({ buildset }) => buildset === this.id)?.waitsFor ?? [];
    if (reasons.length > 0) this.say(`Queued: ${reasons.join('; ')}`);
  }

  private async printOutput(client: Client): Promise<void> {
    const output = client.bytes('/runs/:id/output', {
      params: { id: this.id },
      query: { skip: this.chunks },
    });
    const reader = new ByteReader(output as AsyncIterable<Buffer>);
    for (; await reader.hasMore(); this.chunks++) {
      const { stream, length } = readChunkHeader(await buffer(reader.take(CHUNK_HEADER_BYTES)));
      const bytes = await buffer(reader.take(length));
      // Waiting for each write keeps the order of the two streams, and lets a slow reader set the pace.
      if (stream !== 'header') await new Promise((resolve) => process[stream].write(bytes, resolve));
      else if (/^[^$].*maxLogSize/.test(bytes.toString())) this.say(bytes.toString().trim());
    }
  }

  private say(line: string): void {
    if (!this.said.has(line)) console.error(styleText('dim', plain(line), { stream: process.stderr }));
    this.said.add(line);
  }
}
