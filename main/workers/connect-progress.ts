import { UserError } from '../errors/user-error.ts';
import { type Stage, STAGES } from '../model/stages.ts';
import { CredentialNeeded, type Progress } from '../sdk/transport.ts';

const PROGRESS_EVERY_MS = 250;

/**
 * How far a worker has got on its way online, and what it asks of the user. Both outlast an attempt
 * that gets no further than the last, so that a retry does not remove a question that the user is answering.
 */
export class ConnectProgress {
  #shown: Stage = 'reach';
  #current: Stage = 'reach';
  #needed: CredentialNeeded | undefined;
  #answer: { password?: string } | undefined;
  #progress: Progress | null = null;
  #progressToldAt = 0;

  get progress(): Progress | null {
    return this.#progress;
  }

  get stage(): Stage {
    return this.#shown;
  }

  get needed(): CredentialNeeded | undefined {
    return this.#needed;
  }

  /** Whether the user has answered since the last attempt began. */
  get isAnswered(): boolean {
    return this.#answer !== undefined;
  }

  /** Begins an attempt to connect. Gives the password that the user has entered, which serves only this attempt. */
  begin(): string | undefined {
    const password = this.#answer?.password;
    this.#answer = undefined;
    this.#current = 'reach';
    return password;
  }

  /** Records the attempt's stage, and says whether it is further than the one that is shown. */
  reach(stage: Stage): boolean {
    this.#current = stage;
    if (STAGES.indexOf(stage) <= STAGES.indexOf(this.#shown)) return false;
    this.#shown = stage;
    this.#needed = undefined;
    return true;
  }

  /** Records a transfer's progress, and says whether it is time to announce it. */
  advance(progress: Progress): boolean {
    const isMilestone = progress.what !== this.#progress?.what || progress.done === progress.total;
    this.#progress = progress;
    if (!isMilestone && performance.now() < this.#progressToldAt + PROGRESS_EVERY_MS) return false;
    this.#progressToldAt = performance.now();
    return true;
  }

  fail(failure: unknown): void {
    this.#progress = null;
    this.#shown = this.#current;
    this.#needed = failure instanceof CredentialNeeded ? failure : undefined;
  }

  /** Resets the stages, since a connection that is lost later starts from the first. */
  succeed(): void {
    this.begin();
    this.fail(undefined);
  }

  async answer(credential: { passphrase: string } | { password: string }): Promise<void> {
    const isPassword = 'password' in credential;
    const needed = this.#askingFor(isPassword ? 'password' : 'passphrase');
    if (!isPassword) await needed.remedies.unlock(credential.passphrase);
    this.#answer = isPassword ? credential : {};
  }

  installKey(password: string): Promise<string> {
    return this.#askingFor('password').remedies.installKey(password);
  }

  #askingFor(kind: 'password' | 'passphrase'): CredentialNeeded {
    if (this.#needed?.asksFor[kind]) return this.#needed;
    throw new UserError('conflict', `This worker is not asking for a ${kind}.`);
  }
}
