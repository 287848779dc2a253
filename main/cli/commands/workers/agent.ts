import { readFile } from 'node:fs/promises';
import { delimiter, dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { defaultTiming as timing, retryDelayMs } from '../../../workers/timing.ts';
import { plain } from '../../terminal/output.ts';

interface Options {
  master: string;
  token?: string;
  tokenFile?: string;
}

/** After a connection that has lasted this long, the back-off starts from its shortest wait again. */
const STABLE_CONNECTION_MS = 10_000;

export function addAgent(program: Command): void {
  program
    .command('agent')
    .description('make this machine an inbound worker: connect to a master, and stay connected')
    .requiredOption('--master <url>', "the master's URL")
    .option('--token <token>', "the worker's token (default: HEADRACE_TOKEN)")
    .option('--token-file <file>', "a file that holds the worker's token")
    .action(async (options: Options) => stayConnected(urlOf(options.master), await tokenOf(options)));
}

async function stayConnected(url: string, token: string): Promise<never> {
  const { dial } = await import('../../../workers/inbound/dial.ts');
  // Builds inherit this environment. The Node that runs this command will do for the agent.
  delete process.env.HEADRACE_TOKEN;
  if (!process.versions.electron)
    process.env.PATH = [process.env.PATH, dirname(process.execPath)].filter(Boolean).join(delimiter);

  let said = '';
  const say = (message: string): void => {
    if (message !== said) console.log(`${new Date().toISOString()} ${plain((said = message))}`);
  };
  for (let failures = 0; ; failures++) {
    let connectedAt = Infinity;
    const onConnected = (): void => {
      connectedAt = performance.now();
      say(`Connected to ${url}.`);
    };
    const reason = await dial({ url, token, timing, onConnected }).catch((error: unknown) => {
      throw error instanceof UserError ? new UserError(error.kind, plain(error.message)) : error;
    });
    say(`${reason} Trying again.`);
    if (performance.now() - connectedAt > STABLE_CONNECTION_MS) failures = 0;
    await delay(retryDelayMs(failures, timing, Math.random()));
  }
}

function urlOf(given: string): string {
  const url = /^https?:\/\/[^?#@]+$/.test(given) && URL.canParse(given) ? new URL(given) : undefined;
  if (!url)
    throw new UserError(
      'invalid',
      `--master takes a URL such as https://ci.example.org, not "${plain(given)}".`,
    );
  return url.href.replace(/\/+$/, '');
}

async function tokenOf({ token, tokenFile }: Options): Promise<string> {
  const given =
    tokenFile === undefined ? (token ?? process.env.HEADRACE_TOKEN) : await readFile(tokenFile, 'utf8');
  if (given !== undefined && /^[\w-]{1,200}$/.test(given.trim())) return given.trim();
  throw new UserError(
    'invalid',
    'Give the worker\'s token with --token, --token-file or HEADRACE_TOKEN. On the master, "headrace worker invite NAME" shows it.',
  );
}
