import type { Announce } from '../../model/events.ts';
import type { PropertyValue } from '../../model/farm.ts';
import type { Revision } from '../../sdk/repository.ts';
import type { Build } from '../builds/builds.ts';
import type { Buildset } from './buildsets.ts';
import type { Database } from '../database/database.ts';

/** The digests of all that decides a build's result, apart from its tools and its images. */
export interface InputKey {
  readonly files: string;
  readonly definition: string;
  readonly properties: Readonly<Record<string, string>>;
  /** For each builder that the build needs, a digest of the outputs and artifacts that it handed on. */
  readonly needs: Readonly<Record<string, string>>;
}

type StartingProperties = Readonly<Record<string, PropertyValue | null>>;

export interface KeyedBuild {
  readonly build: number;
  readonly revision: string;
  readonly key: InputKey;
}

/** A request that an earlier build answers, with the source that it was about. */
export interface Reuse extends Revision {
  readonly repository: string;
  readonly buildset: Buildset;
  readonly earlier: Build;
}

/** A key counts only if it was worked out for the revision that the build went on to check out. */
const PASSED = `
  SELECT build, inputKeys.revision, key FROM inputKeys JOIN builds ON builds.id = build
  WHERE inputKeys.builder = ? AND result IN ('success', 'warnings') AND inputKeys.revision = builds.revision`;

/** The inputs of each build of a builder that has `inputs`. */
export class InputKeys {
  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {}

  /** Steps may overwrite properties, so those that the build uses are kept as they were at its start. */
  begin(build: number, builder: string, properties: StartingProperties): void {
    this.database.insert('inputKeys', { build, builder, properties: JSON.stringify(properties) });
  }

  /** `revision` is null until the key has been worked out. */
  find(build: number): { revision: string | null; properties: StartingProperties } | undefined {
    const sql = 'SELECT revision, properties FROM inputKeys WHERE build = ?';
    const row = this.database.get<{ revision: string | null; properties: string }>(sql, build);
    return row && { ...row, properties: JSON.parse(row.properties) as StartingProperties };
  }

  setKey({ build, revision, key }: KeyedBuild, digest: string): void {
    const sql = 'UPDATE inputKeys SET revision = ?, key = ?, digest = ? WHERE build = ?';
    this.database.run(sql, revision, JSON.stringify(key), digest, build);
  }

  setReasons(build: number, reasons: readonly string[]): void {
    this.database.run('UPDATE inputKeys SET reasons = ? WHERE build = ?', JSON.stringify(reasons), build);
    this.announce({ type: 'build', id: build });
  }

  /** Why no earlier build answered the request of this one. */
  reasons(build: number): string[] {
    const row = this.database.get<{ reasons: string }>(
      'SELECT reasons FROM inputKeys WHERE build = ?',
      build,
    );
    return row ? (JSON.parse(row.reasons) as string[]) : [];
  }

  /** Newest first. */
  passedWith(builder: string, digest: string, limit: number): KeyedBuild[] {
    return this.select(`${PASSED} AND digest = ? ORDER BY build DESC LIMIT ?`, builder, digest, limit);
  }

  /** Newest first. */
  passedBefore(builder: string, build: number, limit: number): KeyedBuild[] {
    return this.select(`${PASSED} AND build < ? ORDER BY build DESC LIMIT ?`, builder, build, limit);
  }

  private select(sql: string, ...parameters: (string | number)[]): KeyedBuild[] {
    return this.database
      .all<Omit<KeyedBuild, 'key'> & { key: string }>(sql, ...parameters)
      .map((row) => ({ ...row, key: JSON.parse(row.key) as InputKey }));
  }
}
