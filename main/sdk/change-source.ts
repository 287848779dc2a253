import type { z } from 'zod';
import type { NewChange } from '../model/source/change.ts';

export type ReportedChange = Pick<NewChange, 'who'> &
  Partial<Pick<NewChange, 'revision' | 'branch' | 'category' | 'files' | 'comments' | 'committedAt'>>;

export interface SourceContext<Options> {
  readonly options: Options;
  /** The folder of `farm.yaml`. */
  readonly home: string;
  /** Aborted when the master shuts down. */
  readonly signal: AbortSignal;
  /** Calls a plugin's function. */
  readonly call: (name: string, ...args: unknown[]) => unknown;
}

export interface PollRequest<Options, Position> extends SourceContext<Options> {
  /** What the last poll gave, or null for the first. */
  readonly position: Position | null;
  readonly now: number;
  /** True until a poll has succeeded with the present `farm.yaml` and plugins. */
  readonly isFresh: boolean;
}

export interface SourcePoll<Position> {
  readonly position: Position;
  readonly changes: ReportedChange[];
  /** Shown beside the source until a poll gives none. */
  readonly warning?: string;
  /** Asks to be polled again as soon as these are stored. */
  readonly hasMore?: boolean;
}

/** Somewhere other than a repository to learn of changes. */
export interface ChangeSourceType<Options = unknown, Position = unknown> {
  readonly options: z.ZodType<Options>;
  /**
   * The address that the source reads, without any password. The stored position is forgotten when the address changes.
   */
  address?(options: Options): string;
  /** Gives the new changes, oldest first. The position is JSON, and is stored together with them. */
  poll(request: PollRequest<Options, Position>): Promise<SourcePoll<Position>>;
  /** Called once a poll's changes are stored, unless the master dies first. */
  acknowledge?(context: SourceContext<Options>, position: Position): Promise<void>;
  /** Calls `pollNow` when there may be new changes, until the function that it gives is called. */
  watch?(context: SourceContext<Options>, pollNow: () => void): () => void;
}

/** A message in a maildir, decoded. */
export interface CommitMail {
  readonly from: { readonly name: string; readonly address: string };
  readonly subject: string;
  /** The mail's headers, keyed by lower-case name. A repeated header has its first value. */
  readonly headers: Readonly<Record<string, string>>;
  /** The plain text, with "\n" for line ends. */
  readonly text: string;
}

export function defineChangeSource<Options, Position>(
  type: ChangeSourceType<Options, Position>,
): ChangeSourceType<Options, Position> {
  return type;
}
