import type { Result } from '../../model/result.ts';
import type { HttpAnswer } from '../http.ts';
import type { Remote } from './remote.ts';

/** A build's status on a commit, before it is put into a forge's own terms. */
export interface CommitStatus {
  readonly revision: string;
  readonly branch: string | null;
  /** Null while the build runs. */
  readonly result: Result | null;
  readonly context: string;
  readonly description: string;
  readonly url: string;
}

/** Posts JSON to a path below a project's in the API, by default the reporter's, or with no body reads it. */
export type Call = (path: string, body?: object, project?: string) => Promise<HttpAnswer>;

/** What sets one forge apart from the others. */
export interface Forge {
  readonly name: string;
  /** The permission that the token needs, in the forge's own words. */
  readonly permission: string;
  /** The least time that the forge asks clients to leave between two posts. */
  readonly paceMs: number;
  apiUrlOf(remote: Remote): string;
  projectOf(remote: Remote, apiUrl: string): string;
  /** The project's path in the API. */
  pathOf(project: string): string;
  headers(token: string): Record<string, string>;
  /** Posts a status, and gives the forge's last answer, or nothing if the forge has that status already. */
  setStatus(status: CommitStatus, call: Call): Promise<HttpAnswer | undefined>;
  /** The error for an answer that means something else on this forge than in plain HTTP. */
  failureOf?(answer: HttpAnswer, now: number): Error | undefined;
}
