import type { Logger } from 'pino';
import { messageOf } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import { reveal } from '../model/template.ts';
import type { SecretReader } from '../secrets/read-secret.ts';

export interface WebhookSecretDeps {
  readonly log: Logger;
  readonly readSecret: SecretReader;
  readonly farm: () => Farm;
}

/** Reading a secret may run a command, which a stranger must not be able to do at will. */
const CACHE_MS = 5000;
const READ_TIMEOUT_MS = 60_000;

/** Reads the values of the repositories' `webhookSecret` options. */
export class WebhookSecrets {
  private readonly cache = new Map<string, Promise<string>>();

  constructor(private readonly deps: WebhookSecretDeps) {}

  /** Takes the option as farm.yaml has it. Gives an empty text if a secret that it names cannot be read. */
  read(option: string): Promise<string> {
    const cached = this.cache.get(option);
    if (cached) return cached;
    const { log, readSecret, farm } = this.deps;
    const value = reveal(option, (name) =>
      readSecret(farm().secrets.get(name) ?? { name }, AbortSignal.timeout(READ_TIMEOUT_MS)),
    ).catch((error: unknown) => {
      log.warn(`A webhook cannot be checked. ${messageOf(error)}`);
      return '';
    });
    this.cache.set(option, value);
    void value.then(() => setTimeout(() => this.cache.delete(option), CACHE_MS).unref());
    return value;
  }
}
