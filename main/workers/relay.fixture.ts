import { PassThrough, Transform } from 'node:stream';
import { z } from 'zod';
import { defineWorker, type Channel } from '../sdk/transport.ts';
import { definition, TestMaster } from './workers.fixture.ts';

/** A local worker whose connection the test can break. */
export class Relay {
  /** While set, attempts to connect fail. */
  down = false;
  /** Attempts fail unless the worker's option is the same. */
  address: string | undefined;
  /** Asked for each new connection: how many bytes pass, in both directions together, before it is cut. */
  allowance = (): number => Infinity;
  connections = 0;
  #current: { cut(): void; stalled: boolean } | undefined;

  readonly type = defineWorker({
    options: z.object({ address: z.string().optional() }),
    address: () => 'a relay',
    connect: async ({ address }, context) => {
      if (this.down || address !== this.address) throw new Error('The relay is down.');
      return { to: 'agent', channel: this.#wrap(await context.startLocalAgent()) };
    },
  });

  master(setup: ConstructorParameters<typeof TestMaster>[0] = {}): TestMaster {
    return new TestMaster({ ...setup, types: { relay: this.type }, worker: definition({ type: 'relay' }) });
  }

  cut(): void {
    this.#current.cut();
  }

  /** Cuts the connection, and refuses new ones. */
  unplug(): void {
    this.down = true;
    this.cut();
  }

  /** Drops every byte of the current connection from now on, and closes nothing. */
  stall(): void {
    this.#current.stalled = true;
  }

  #wrap(inner: Channel): Channel {
    this.connections++;
    let left = this.allowance();
    const output = new PassThrough();
    const state = {
      stalled: false,
      cut() {
        state.stalled = true;
        // Later, so that what has passed arrives first.
        setImmediate(() => output.destroy());
      },
    };
    const gate = (): Transform =>
      new Transform({
        transform(bytes: Buffer, _encoding, done) {
          if (state.stalled) return done();
          this.push(bytes.subarray(0, Math.min(left, bytes.length)));
          if ((left -= bytes.length) <= 0) state.cut();
          done();
        },
      });
    const input = gate();
    input.pipe(inner.input).on('error', state.cut);
    inner.output.pipe(gate()).pipe(output);
    this.#current = state;
    return { ...inner, input, output };
  }
}
