import type { LineCounts } from '../../model/views/results/coverage.ts';
import type { Build } from './builds.ts';
import type { Database } from '../database/database.ts';

/** Undefined for a build that has no coverage. */
export function lineCountsOf(build: Pick<Build, 'coverableLines' | 'coveredLines'>): LineCounts | undefined {
  return build.coverableLines > 0 ? { lines: build.coverableLines, covered: build.coveredLines } : undefined;
}

/** Which lines each build covered, as `main/coverage/packing.ts` writes it. The totals are in the build's own row. */
export class Coverage {
  constructor(private readonly database: Database) {}

  find(build: number): Buffer | undefined {
    return this.database.get<{ data: Buffer }>('SELECT data FROM coverage WHERE build = ?', build)?.data;
  }

  set(build: number, data: Buffer, { lines, covered }: LineCounts): void {
    this.database.replayable(() => {
      this.database.run('REPLACE INTO coverage VALUES (?, ?)', build, data);
      this.database.update('builds', build, { coverableLines: lines, coveredLines: covered });
    });
  }
}
