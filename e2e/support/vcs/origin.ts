import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import type { TestFarm } from '../farm.ts';

/** The contents of files by path. Null deletes a file. */
export type Files = Record<string, string | Buffer | null>;

/** A repository of some version control system, with a default branch. A branch named `topic` can be added. */
export interface Origin {
  /** The repository's entry under `repositories` in farm.yaml. */
  readonly entry: Record<string, unknown>;
  readonly trunk: string;
  readonly topic: string;
  /** Commits to a branch, and gives the revision. */
  commit(branch: string, files: Files, message: string): Promise<string>;
  /** Makes `topic` from the tip of `trunk`. */
  branch(): Promise<void>;
  /** Makes a developer's working folder. */
  checkOut(branch: string, folder: string): Promise<void>;
  /** Commits in a working folder without pushing, if the system can. */
  commitLocally?(folder: string, files: Files): Promise<void>;
  /** The edits in a working folder, as the system's own client prints them. */
  diff?(folder: string): Promise<string>;
}

export interface System {
  /** The program that workers need. */
  readonly client: string;
  /** True if the client fails on file names outside ASCII. */
  readonly isAscii?: boolean;
  create(shell: Shell): Promise<Origin>;
}

/** Runs clients as the user of a test farm would. */
export class Shell {
  /** Where the repository goes. */
  readonly root: string;

  constructor(readonly farm: TestFarm) {
    this.root = join(farm.folder, 'origin');
  }

  async run(cwd: string, program: string, ...args: string[]): Promise<string> {
    await mkdir(cwd, { recursive: true });
    const who = 'tester <tester@example.org>';
    const env = {
      ...this.farm.env,
      PWD: cwd,
      LC_ALL: 'C.UTF-8',
      HGUSER: who,
      BRZ_EMAIL: who,
      DARCS_EMAIL: who,
    };
    const ended = await execa(program, args, {
      cwd,
      env,
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
      stripFinalNewline: false,
    });
    // Several clients exit with 1 to say that there are differences.
    if (ended.failed && !(ended.exitCode === 1 && args.some((arg) => arg.includes('diff'))))
      throw new Error(ended.message);
    return ended.stdout;
  }

  /** Puts a program on the PATH of the farm, which has not started yet. */
  async install(name: string, script: string): Promise<void> {
    const bin = join(this.farm.folder, 'bin');
    await mkdir(bin, { recursive: true });
    await writeFile(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    this.farm.env.PATH = `${bin}:${process.env.PATH}`;
  }
}

/** Writes and deletes files, and lists those that a client must add (each after its new folder) or remove. */
export async function writeFiles(
  folder: string,
  files: Files,
): Promise<{ added: string[]; deleted: string[] }> {
  const [added, deleted]: string[][] = [[], []];
  for (const [name, content] of Object.entries(files)) {
    const file = join(folder, name);
    if (content === null) {
      deleted.push(name);
      await rm(file);
      continue;
    }
    if (!existsSync(dirname(file))) added.push(dirname(name));
    if (!existsSync(file)) added.push(name);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  }
  return { added, deleted };
}
