import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MARK = 'STAND_IN_CONTAINER';

export interface Container {
  readonly name: string;
  readonly labels: Record<string, string>;
  /** What the container was made from: the arguments of `docker run`, or a pod's manifest. */
  readonly request: unknown;
  /** The id of the container's main process, if that was started. */
  readonly pid?: number;
}

/** Stands in for containers: each is some processes of this machine, with a mark in their environment. */
export class FakeContainers {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
    mkdirSync(folder, { recursive: true });
  }

  all(): Container[] {
    return readdirSync(this.folder).flatMap((file) => {
      const text = file.endsWith('.json') && read(join(this.folder, file));
      return text ? [JSON.parse(text)] : [];
    });
  }

  find(name: string): Container | undefined {
    return this.all().find((container) => container.name === name);
  }

  isRunning({ name, pid }: Container): boolean {
    return pid !== undefined && isMarked(pid, name);
  }

  create(container: Container, argv?: string[]): void {
    const main = argv && this.spawn(container.name, argv, { detached: true, stdio: 'ignore' });
    main?.unref();
    const file = join(this.folder, container.name);
    writeFileSync(file, JSON.stringify({ ...container, pid: main?.pid }));
    renameSync(file, `${file}.json`);
  }

  enter(name: string, argv: string[]): void {
    this.spawn(name, argv, { stdio: 'inherit' }).on('exit', (code) => process.exit(code ?? 137));
  }

  remove(name: string): void {
    killMarked(name);
    rmSync(join(this.folder, `${name}.json`), { force: true });
  }

  removeAll(): void {
    for (const { name } of this.all()) this.remove(name);
  }

  private spawn(name: string, [program, ...args]: string[], options: object) {
    const env = { PATH: process.env.PATH, HOME: this.folder, SHELL: '/bin/sh', ...markFor(name) };
    return spawn(program, args, { ...options, cwd: this.folder, env });
  }
}

export function markFor(name: string): Record<string, string> {
  return { [MARK]: name };
}

/** Ends a container's processes, and deletes its watchdog's files, since it has no /tmp of its own. */
export function killMarked(name: string): void {
  const marked = () =>
    readdirSync('/proc')
      .map(Number)
      .filter((pid) => pid && isMarked(pid, name));
  for (let left = marked(); left.length > 0; left = marked()) {
    for (const pid of left) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // The process has just ended by itself.
      }
    }
  }
  rmSync(`/tmp/.${name}`, { recursive: true, force: true });
}

/** Splits `--name=value` and `--flag` from what follows them, and refuses any that is not known. */
export function readFlags(args: string[], known: string[]) {
  const count = [...args, ''].findIndex((arg) => !arg.startsWith('-') || arg === '--');
  const pairs = args.slice(0, count).map((arg) => /^-+([^=]+)=?(.*)$/s.exec(arg)?.slice(1) ?? []);
  const unknown = pairs.find(([name]) => !known.includes(name));
  if (unknown) fail(`unknown flag: --${unknown[0]}`);
  return { flags: Object.fromEntries(pairs) as Record<string, string>, rest: args.slice(count) };
}

export function hasLabel({ labels }: Container, pair: string): boolean {
  const [key, value] = pair.split('=');
  return labels[key] === value;
}

export function fail(message: string, status = 1): never {
  console.error(message);
  process.exit(status);
}

function isMarked(pid: number, name: string): boolean {
  return read(`/proc/${pid}/environ`).split('\0').includes(`${MARK}=${name}`);
}

function read(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // The file has gone since it was listed.
    return '';
  }
}
