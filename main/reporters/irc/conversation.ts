import type { Reporter } from '../../sdk/reporter.ts';
import type { Audience, Channel } from './audience.ts';
import type { IrcOptions } from './options.ts';

/** All that a command knows and can do. */
export interface Conversation extends Pick<Reporter<IrcOptions>, 'options' | 'controls' | 'farm'> {
  readonly audience: Audience;
  readonly nick: string;
  /** The same person as `nick!user@host`. */
  readonly source: string;
  /** Where answers go: the channel, or for a private message the nick. */
  readonly target: string;
  /** Joins a channel. Throws a `UserError` if the server does not allow that. */
  join(channel: Channel): Promise<void>;
  leave(channel: string): void;
}

export interface Command {
  readonly usage: string;
  readonly help: string;
  /** Gives the lines of the answer. `rest` is what followed the command's name. */
  run(rest: string, conversation: Conversation): string[] | Promise<string[]>;
}
