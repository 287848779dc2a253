import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { z } from 'zod';
import { Turns } from '../concurrency/turns.ts';
import { UserError } from '../errors/user-error.ts';
import { renameFile } from '../files/rename-file.ts';
import type { Keychain } from './keychain.ts';
import type { Vault } from './vault.ts';

const entry = z.union([z.string(), z.object({ sealed: z.base64() })]);
const contents = z.record(z.string(), entry);

type Entry = z.infer<typeof entry>;

/** Keeps secrets in one JSON file that only its owner can read. Given a keychain, it seals what it stores. */
export class FileVault implements Vault {
  private readonly turns = new Turns();

  constructor(
    private readonly file: string,
    private readonly keychain?: Keychain,
  ) {}

  async names(): Promise<string[]> {
    return [...(await this.read()).keys()].sort();
  }

  async get(name: string): Promise<string | undefined> {
    const found = (await this.read()).get(name);
    if (typeof found !== 'object') return found;
    if (!this.keychain) {
      throw new UserError(
        'invalid',
        `it is in the desktop's keychain, which a headless master cannot open. Use the app, or run "headrace secret set ${name}".`,
      );
    }
    return this.keychain.unseal(Buffer.from(found.sealed, 'base64')).catch(() => {
      throw new UserError(
        'invalid',
        'the keychain does not open it. Unlock the keychain, or store the value again.',
      );
    });
  }

  set(name: string, value: string): Promise<void> {
    return this.turns.take(async () => {
      const sealed = await this.keychain?.seal(value);
      await this.write((await this.read()).set(name, sealed ? { sealed: sealed.toString('base64') } : value));
    });
  }

  rename(from: string, to: string): Promise<void> {
    return this.turns.take(async () => {
      const secrets = await this.read();
      const found = secrets.get(from);
      if (found === undefined) return;
      secrets.delete(from);
      await this.write(secrets.set(to, found));
    });
  }

  remove(name: string): Promise<boolean> {
    return this.turns.take(async () => {
      const secrets = await this.read();
      if (!secrets.delete(name)) return false;
      await this.write(secrets);
      return true;
    });
  }

  private async read(): Promise<Map<string, Entry>> {
    try {
      return new Map(Object.entries(contents.parse(JSON.parse(await readFile(this.file, 'utf8')))));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT') return new Map();
      // The parser's own message is left out, since it quotes the file.
      throw new UserError(
        'invalid',
        `${this.file} cannot be read (${code ?? 'it is damaged'}). Repair or delete it.`,
      );
    }
  }

  private async write(secrets: ReadonlyMap<string, Entry>): Promise<void> {
    const draft = `${this.file}.${randomUUID()}`;
    await mkdir(dirname(this.file), { recursive: true, mode: 0o700 });
    const file = await open(draft, 'wx', 0o600);
    try {
      await file.writeFile(`${JSON.stringify(Object.fromEntries(secrets), null, 2)}\n`);
      await file.sync();
      await file.close();
      await renameFile(draft, this.file);
    } finally {
      await file.close();
      await rm(draft, { force: true });
    }
  }
}
