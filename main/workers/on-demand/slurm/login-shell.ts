import { finished } from 'node:stream';
import { shellQuote } from '../../../../agent/protocol/shell-quote.ts';
import { abortable } from '../../../concurrency/abortable.ts';
import type { ProviderContext } from '../../../sdk/on-demand.ts';
import type { Channel } from '../../../sdk/transport.ts';
import { processChannel } from '../../process-channel.ts';
import { sshWorker } from '../../ssh/ssh-worker.ts';
import type { SlurmOptions } from './options.ts';

const [BEGIN, END] = ['::slurm-begin::', '::slurm-end::'];
const ANSWER = new RegExp(`${BEGIN}\\n([^]*)\\n${END} (\\d+)\\n$`);
const MAX_OUTPUT_CHARACTERS = 4 * 1024 ** 2;
const ERROR_OUTPUT_CHARACTERS = 1000;
const WITHOUT_SLURM = 'Set "login" to a host that has Slurm, or "setup" to put it on the PATH.';
const WITHOUT_PROFILE =
  '"setup" runs in a plain sh, so a command such as module needs ". /etc/profile" first.';

type Context = Pick<ProviderContext, 'home' | 'signal'>;

/** A shell where Slurm's commands are: on the login host, or else on the master. */
export class LoginShell {
  private constructor(
    private readonly channel: Channel,
    private readonly signal: AbortSignal,
  ) {
    // A broken channel shows as the end of its output.
    for (const stream of [channel.input, channel.output]) stream.on('error', () => undefined);
  }

  /** Closes the shell if `work` fails. Otherwise that is left to `work`. */
  static async open<Value>(
    { login, setup }: SlurmOptions,
    { home, signal }: Context,
    work: (shell: LoginShell) => Promise<Value>,
  ): Promise<Value> {
    const startLocalAgent = (): Promise<never> => Promise.reject(new Error('A login host runs no agent.'));
    const channel = login
      ? (await sshWorker.connect(login, { home, signal, startLocalAgent })).channel
      : processChannel(['sh'], { cwd: home });
    const shell = new LoginShell(channel, signal);
    try {
      if (setup !== undefined) await shell.run(setup, WITHOUT_PROFILE);
      return await work(shell);
    } catch (error) {
      await channel.close();
      throw error;
    }
  }

  /** Runs one script in a shell of its own. */
  static once(options: SlurmOptions, context: Context, script: string): Promise<string> {
    return LoginShell.open(options, context, async (shell) => {
      const output = await shell.run(script);
      await shell.channel.close();
      return output;
    });
  }

  /** Gives all that a script prints, or throws that if it fails. */
  async run(script: string, ifNotFound?: string): Promise<string> {
    return this.exchange(
      `echo ${BEGIN}; { eval ${shellQuote(script)}; } </dev/null 2>&1; printf '\\n${END} %s\\n' $?`,
      ifNotFound,
    );
  }

  /** Replaces the shell with a command, which gets all that is written from now on. */
  async become(command: string): Promise<Channel> {
    await this.exchange(`printf '${BEGIN}\\n\\n${END} 0\\n'; exec ${command}`);
    return this.channel;
  }

  /** A shell reads ahead, so nothing more may be written until it has shown that it has read the group. */
  private async exchange(commands: string, ifNotFound = WITHOUT_SLURM): Promise<string> {
    const { input, output } = this.channel;
    const { promise, resolve } = Promise.withResolvers<RegExpExecArray | null>();
    let heard = '';
    const onData = (bytes: Buffer): void => {
      heard += bytes.toString();
      const answer = heard.slice(-100).includes(END) ? ANSWER.exec(heard) : null;
      if (answer ?? heard.length > MAX_OUTPUT_CHARACTERS) resolve(answer);
    };
    const stopWatching = finished(output, { writable: false }, () => resolve(null));
    output.on('data', onData).resume();
    input.write(`{ ${commands}; }\n`);
    const answer = await abortable(promise, this.signal).finally(() => {
      stopWatching();
      output.off('data', onData).pause();
    });

    const [, printed = heard.replace(BEGIN, ''), status] = answer ?? [];
    if (status === '0') return printed;
    const errorOutput = `${printed}\n${this.channel.diagnostics()}`.trim().slice(-ERROR_OUTPUT_CHARACTERS);
    const advice = status === '127' ? `. ${ifNotFound}` : '';
    throw new Error((errorOutput || "The shell for Slurm's commands ended without a word.") + advice);
  }
}
