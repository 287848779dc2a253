import type { Timing } from '../timing.ts';
import type { Installation } from './installation.ts';

/** What the bootstrap says to one kind of shell. Each script ends with one announcement. */
export interface Dialect {
  /**
   * Gives the scripts that look for Node. Each but the last announces `more`. The last announces `prepared`,
   * `unwritable FOLDER`, `unrunnable REASON` if the Node that was sent does not run, or `no-node
   * OLD_VERSION|SYSTEM|CPU|BITS|BASE|gzip`, where the last field is empty if the host cannot unpack.
   */
  prepare(installation: Installation, timing: Timing): string[];
  /** Deletes the Node that was sent, and announces `discarded`. */
  readonly discardNode: string;
  /** Announces `send` and reads a Node of this size. Then `stored`, `damaged` or `failed REASON`. */
  receiveNode(size: number, isPacked: boolean): string;
  /** Announces `send` if it wants the agent's bytes, and then `ready`, `unwritable FOLDER` or `failed REASON`. */
  start(installation: Installation): string;
}
