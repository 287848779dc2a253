import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { reveal } from '../../model/template.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import {
  CLIENT_ENV,
  ClientUnavailable,
  errorOutputOf,
  type RunOptions,
  type ClientFolder,
} from './client-folder.ts';

export interface WorkerOptions extends Pick<CheckoutRequest, 'timeout' | 'maxTime'> {
  readonly password: string | undefined;
  readonly untrusted?: boolean;
}

/** A folder on a build's worker. All that happens there is an effect of the step, and so replays. */
export class WorkerFolder implements ClientFolder {
  readonly leaf: string;
  readonly fill: ClientFolder['fill'];

  constructor(
    private readonly step: Step,
    readonly folder: string,
    private readonly options: WorkerOptions,
  ) {
    this.leaf = posix.basename(folder);
    this.fill = step.properties.try || options.untrusted ? undefined : (template) => step.fill(template);
  }

  async run(argv: readonly string[], { above, env, input, tolerate }: RunOptions = {}): Promise<string> {
    const { timeout, maxTime } = this.options;
    const outcome = await this.step.capture(
      {
        command: argv,
        workdir: above ? posix.dirname(this.folder) : this.folder,
        env: { ...CLIENT_ENV, ...env },
        stdinText: input,
        decodeRC: tolerate === undefined ? undefined : { [tolerate]: 'success' },
        timeout,
        maxTime,
      },
      { log: true },
    );
    if (outcome.result === 'success') return outcome.stdout;
    const summary = `${argv[0] ?? ''}: ${outcome.text}`;
    if (outcome.exitCode === null) throw new ClientUnavailable('failed', summary);
    throw new UserError('failed', errorOutputOf(outcome) || summary);
  }

  remove(path: string): Promise<void> {
    return this.step.worker.remove(posix.join(this.folder, path));
  }

  copy(from: string, to: string): Promise<void> {
    return this.step.worker.copy(posix.join(this.folder, from), posix.join(this.folder, to));
  }

  async password(): Promise<string | undefined> {
    const { password } = this.options;
    return password === undefined ? undefined : reveal(password, (name) => this.step.secret(name));
  }
}
