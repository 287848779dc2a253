import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, resolve } from 'node:path';
import type { WantedTool } from '../protocol/tasks.ts';
import { knownTool, packageOf } from './known-tools.ts';
import { outputOf, programsOnPath } from './programs.ts';

/** What activating a prefix adds to the environment. */
export interface Activation {
  path: string[];
  variables: Record<string, string>;
}

/** Variables of the shell and of conda's own bookkeeping, which an activation sets but no tool needs. */
const NOT_FOR_BUILDS =
  /^(_|PATH|PWD|OLDPWD|SHLVL|LC_ALL|PS1|PROMPT|MAMBA_.*|CONDA_(?!PREFIX$).*|.*_BACKUP)$/i;
export const ROOT_PREFIX = 'mamba';
const MAX_KEPT_CHARACTERS = 1024 * 1024;

/** The worker's own micromamba, or else the one that the master has sent, if it runs. */
export async function findMicromamba(sent: string): Promise<Micromamba | undefined> {
  for (const program of [
    ...programsOnPath('micromamba'),
    process.env.MAMBA_EXE ?? [],
    resolve(sent),
  ].flat()) {
    if (/^\d+\.\d+/.test((await outputOf(program, ['--version'])) ?? '')) return new Micromamba(program);
  }
  return undefined;
}

/** Runs micromamba with the worker's own settings, such as its channels, mirrors and proxies. */
export class Micromamba {
  readonly #program: string;
  readonly #env: NodeJS.ProcessEnv = {
    // Its downloads are kept under the root prefix, unless the worker says where.
    MAMBA_ROOT_PREFIX: resolve(ROOT_PREFIX),
    ...process.env,
  };

  constructor(program: string) {
    this.#program = program;
  }

  /** The names of all packages that installing these tools would bring. */
  async packagesFor(tools: readonly WantedTool[]): Promise<string[]> {
    const args = await this.#createArguments(resolve('unused'), tools);
    const plan = JSON.parse(await this.#run([...args, '--dry-run', '--json'])) as {
      actions?: { LINK?: { name: string }[] };
    };
    return plan.actions?.LINK?.map(({ name }) => name) ?? [];
  }

  /** Files are copied, so that a build which edits one does not also change the worker's cache of packages. */
  async create(prefix: string, tools: readonly WantedTool[]): Promise<void> {
    const flags = ['--always-copy', '--no-always-softlink', '--no-shortcuts'];
    await this.#run([...(await this.#createArguments(prefix, tools)), ...flags], process.stdout);
  }

  /** Packages such as Java and Go set variables in scripts, which are run once here. */
  async activation(prefix: string): Promise<Activation> {
    const script = 'console.log();console.log(JSON.stringify(process.env))';
    const output = await this.#run(['run', '--prefix', prefix, process.execPath, '-e', script]);
    const env = Object.entries(JSON.parse(output.trim().split('\n').at(-1) ?? '') as Record<string, string>);
    const path = env.find(([name]) => name.toUpperCase() === 'PATH')?.[1] ?? '';
    const changed = env.filter(([name, value]) => value !== this.#env[name] && !NOT_FOR_BUILDS.test(name));
    const folders = [...new Set(path.split(delimiter))].filter((folder) => folder.startsWith(prefix));
    // micromamba runs the command even if activation fails, and a build would then get whatever version PATH has.
    if (folders.length === 0) throw new Error('micromamba could not activate what it has installed');
    return { path: folders, variables: Object.fromEntries(changed) };
  }

  async #createArguments(prefix: string, tools: readonly WantedTool[]): Promise<string[]> {
    const settings = JSON.parse(await this.#run(['config', 'list', 'channels', '--json'])) as {
      channels?: string[] | null;
    } | null;
    const channel = settings?.channels?.length ? [] : ['--channel', 'conda-forge'];
    const extras = tools.flatMap(({ name }) => knownTool(name)?.extras ?? []);
    return ['create', '--yes', '--prefix', prefix, ...channel, ...tools.map(specOf), ...extras];
  }

  async #run(args: string[], log?: NodeJS.WritableStream): Promise<string> {
    const child = spawn(this.#program, args, {
      env: this.#env,
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    const texts = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        texts[stream] = (texts[stream] + text).slice(-MAX_KEPT_CHARACTERS);
        (stream === 'stderr' ? process.stderr : log)?.write(text);
      });
    }
    const [code, signal] = (await once(child, 'close')) as [number | null, string | null];
    if (code === 0) return texts.stdout;
    throw new Error(
      reasonIn(`${texts.stderr}\n${texts.stdout}`) ?? `micromamba ended with ${code ?? signal}`,
    );
  }
}

export function specOf({ name, constraints }: WantedTool): string {
  return packageOf(name) + (constraints.map(({ operator, version }) => operator + version).join(',') || '=*');
}

/** The most telling line of what a failed micromamba printed. */
function reasonIn(output: string): string | undefined {
  const patterns = [
    /([^\n"─]*No space left on device[^\n"]*)/,
    /(Download error[^\n"]*|Transfer finalized, status: [45]\d\d[^\n"]*)/,
    /([\w.-]+ [^\n"─]* does not exist|nothing provides [^\n"]*)/,
    /critical +libmamba +(.+)/,
  ];
  return patterns.map((pattern) => pattern.exec(output)?.[1]?.trim()).find(Boolean);
}
