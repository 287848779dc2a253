import type { CommandEnd, WorkerFacts } from '../../agent/protocol/commands.ts';
import type { ContainerEngine } from '../../agent/protocol/containers.ts';
import { saysDiskIsFull } from '../../agent/protocol/full-disk.ts';
import type { Result } from '../../agent/protocol/requests.ts';
import { abortable } from '../concurrency/abortable.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { Job, Worker } from '../sdk/worker.ts';
import { ConnectionLost, type AgentClient } from './client/agent-client.ts';
import { JobFollower } from './client/job-follower.ts';
import { forOlderAgent } from './client/older-agent.ts';
import { RemoteFiles } from './remote-files.ts';
import type { Session } from './session.ts';

/** Carries a build's calls from one session to the next. */
export class RemoteWorker extends RemoteFiles implements Worker {
  readonly #liveCommands: () => string[];
  readonly #waiters = new Set<() => void>();
  /** The commands that were abandoned while the worker was offline, so that its agent could not be told. */
  readonly #abandoned = new Set<string>();
  #latest: Session | undefined;

  constructor(liveCommands: () => string[]) {
    super();
    this.#liveCommands = liveCommands;
  }

  get session(): Session | undefined {
    return this.#latest?.client.alive ? this.#latest : undefined;
  }

  /** Has the agent end every command that no build wants. Returns how many still run. */
  async reconcile(client: AgentClient): Promise<number> {
    for (;;) {
      const abandoned = this.#abandoned.size;
      const keep = this.#wanted();
      const { result } = await client.request('sync', { keep });
      // A build may have been stopped while the agent handled the request, and then the request is repeated.
      const stillWanted = new Set(this.#wanted());
      if (this.#abandoned.size === abandoned && keep.every((id) => stillWanted.has(id)))
        return result.running;
    }
  }

  /** Takes a session that has just been reconciled. */
  attach(session: Session): void {
    this.#abandoned.clear();
    this.#latest = session;
    for (const wake of this.#waiters) wake();
  }

  detach(): void {
    this.#latest = undefined;
  }

  facts(signal: AbortSignal): Promise<WorkerFacts> {
    return this.persist(signal, ({ facts }) => Promise.resolve(facts));
  }

  async freePort(signal: AbortSignal): Promise<number> {
    return (await this.#ask('freePort', 'start a service', signal)).port;
  }

  containerEngine(signal: AbortSignal): Promise<ContainerEngine> {
    return this.#ask('containerEngine', 'start a container', signal);
  }

  async run(job: Job): Promise<CommandEnd | { kind: 'unreachable' }> {
    const follower = new JobFollower(job);
    for (;;) {
      job.detach.throwIfAborted();
      const { session } = this;
      if (session) {
        try {
          const { client, facts, outdated } = session;
          const end = await follower.follow(client, (spec) =>
            outdated ? forOlderAgent(spec, facts.os) : spec,
          );
          return this.#detectFullDisk(end, facts.baseDir);
        } catch (error) {
          if (!(error instanceof ConnectionLost)) throw error;
        }
      } else if (job.stop.aborted) {
        this.#abandoned.add(job.id);
        return { kind: 'unreachable' };
      } else {
        await this.#sessionOrAbort(job.stop, job.detach);
      }
    }
  }

  forget(id: string): void {
    if (this.session) this.session.client.tell('forget', { id });
    else this.#abandoned.add(id);
  }

  /** An agent that cannot even record a command, or an older agent, reports a full disk only in words. */
  #detectFullDisk(end: CommandEnd, baseDir: string): CommandEnd {
    const isInWords = end.kind === 'unstartable' && saysDiskIsFull(end.reason);
    const judged: CommandEnd = isInWords ? { kind: 'diskFull', folder: baseDir, at: end.at } : end;
    if (judged.kind === 'diskFull') this.onDiskFull(judged.folder);
    return judged;
  }

  async #ask<M extends 'freePort' | 'containerEngine'>(
    method: M,
    purpose: string,
    signal: AbortSignal,
  ): Promise<Result<M>> {
    try {
      return (await this.persist(signal, ({ client }) => client.request(method, null))).result;
    } catch (error) {
      signal.throwIfAborted();
      throw new UserError('conflict', `The worker cannot ${purpose}: ${messageOf(error)}`);
    }
  }

  #wanted(): string[] {
    return this.#liveCommands().filter((id) => !this.#abandoned.has(id));
  }

  protected async persist<Value>(
    signal: AbortSignal,
    attempt: (session: Session) => Promise<Value>,
  ): Promise<Value> {
    for (;;) {
      signal.throwIfAborted();
      const { session } = this;
      try {
        if (session) return await abortable(attempt(session), signal);
        await this.#sessionOrAbort(signal);
      } catch (error) {
        if (!(error instanceof ConnectionLost)) throw error;
      }
    }
  }

  #sessionOrAbort(...signals: AbortSignal[]): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiters.delete(wake);
        for (const signal of signals) signal.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiters.add(wake);
      for (const signal of signals) signal.addEventListener('abort', wake);
    });
  }
}
