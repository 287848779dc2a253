import { maskText } from '../../agent/protocol/masking/masker.ts';
import { literalsFor, patternsFor } from '../../agent/protocol/masking/policy.ts';
import { UserError } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import { secretsAmong } from '../model/template.ts';
import type { Store } from '../store/store.ts';
import type { SecretReader } from './read-secret.ts';

/** Marks both ends of a secret's name in sealed text. JSON never holds this character unescaped. */
const SEAL = '\u0001';

/** The secrets that one build has used so far. Only these are read, sent to its worker, and masked. */
export class BuildSecrets {
  private readonly known = new Map<string, string>();
  private readonly added = new Set<string>();
  private patterns = patternsFor([]);

  constructor(
    private readonly deps: { readonly store: Pick<Store, 'secretUses'>; readonly readSecret: SecretReader },
    private readonly definitions: Farm['secrets'],
  ) {}

  get values(): string[] {
    return [...this.known.values()];
  }

  /** The values that a workflow's job has asked to hide. They are masked as secrets are, but never sealed. */
  get masks(): ReadonlySet<string> {
    return this.added;
  }

  addMask(value: string): void {
    if (!this.added.has(value)) this.patterns.push(...literalsFor([value]));
    this.added.add(value);
  }

  /** The variables from which the master reads secrets. An agent on its machine has inherited them. */
  get sourceVariables(): string[] {
    return [...this.definitions.values()].flatMap(({ env }) => env ?? []);
  }

  /** Reads the secrets that a step's templates name, and after a restart those that earlier steps used. */
  async prepare(step: number, templates: unknown, signal: AbortSignal): Promise<void> {
    for (const name of this.deps.store.secretUses.before(step)) await this.read(name, signal);
    for (const name of new Set(secretsAmong(templates))) await this.use(step, name, signal);
  }

  /** Whether the build has already read every secret that these templates name. */
  hasRead(templates: unknown): boolean {
    return secretsAmong(templates).every((name) => this.known.has(name));
  }

  async use(step: number, name: string, signal: AbortSignal): Promise<string> {
    const value = await this.read(name, signal);
    signal.throwIfAborted();
    this.deps.store.secretUses.add(step, name);
    return value;
  }

  valueOf(name: string): string {
    const value = this.known.get(name);
    if (value !== undefined) return value;
    throw new UserError(
      'invalid',
      `The secret "${name}" is not in the step's options. Use "await step.secret(name)".`,
    );
  }

  mask(text: string): string {
    // Most builds have no secret, and may report a million tests.
    return this.known.size + this.added.size === 0 && !text.includes('://')
      ? text
      : maskText(text, this.patterns);
  }

  maskFields<Fields extends object>(fields: Fields): Fields {
    const masked = Object.entries(fields).map(([key, value]: [string, unknown]) => [
      key,
      typeof value === 'string' ? this.mask(value) : value,
    ]);
    return Object.fromEntries(masked) as Fields;
  }

  /** JSON with each secret's name in its place. It is safe to store, and the same after a secret has changed. */
  seal(value: unknown): string {
    const longestFirst = [...this.known].sort(([, one], [, other]) => other.length - one.length);
    let pieces = [JSON.stringify(value)];
    for (const [name, secret] of longestFirst) {
      // Text and names alternate, and only the text is searched.
      pieces = pieces.flatMap((piece, index) =>
        index % 2
          ? piece
          : piece
              .split(asJson(secret))
              .flatMap((text) => [name, text])
              .slice(1),
      );
    }
    return pieces.join(SEAL);
  }

  unseal(sealed: string): unknown {
    const pieces = sealed
      .split(SEAL)
      .map((piece, index) => (index % 2 ? asJson(this.valueOf(piece)) : piece));
    return JSON.parse(pieces.join(''));
  }

  private async read(name: string, signal: AbortSignal): Promise<string> {
    if (!this.known.has(name)) {
      this.known.set(name, await this.deps.readSecret(this.definitions.get(name) ?? { name }, signal));
      this.patterns = patternsFor([...this.values, ...this.added]);
    }
    return this.valueOf(name);
  }
}

function asJson(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}
