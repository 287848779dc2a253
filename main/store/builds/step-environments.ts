import type { StepEnvironment } from '../../model/views/builds/shell.ts';
import type { Database } from '../database/database.ts';

/** Where steps ran, so that a person can go there later. */
export class StepEnvironments {
  constructor(private readonly database: Database) {}

  set(step: number, environment: StepEnvironment): void {
    this.database.run('REPLACE INTO stepEnvironments VALUES (?, ?)', step, JSON.stringify(environment));
  }

  find(step: number): StepEnvironment | undefined {
    const row = this.database.get<{ json: string }>('SELECT json FROM stepEnvironments WHERE step = ?', step);
    return row && (JSON.parse(row.json) as StepEnvironment);
  }
}
