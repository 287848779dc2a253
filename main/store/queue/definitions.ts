import type { BuilderDefinition } from '../../model/farm.ts';
import { type Database, required } from '../database/database.ts';
import { digestOf } from '../digest.ts';

/** The definitions of builders that came with their requests. Equal ones are stored once, and share an id. */
export class Definitions {
  constructor(private readonly database: Database) {}

  add(definition: BuilderDefinition): number {
    const json = JSON.stringify(definition);
    const digest = digestOf(json);
    const [known] = this.database.ids('SELECT id FROM definitions WHERE digest = ?', digest);
    return known ?? this.database.insert('definitions', { digest, json });
  }

  /** Changes every definition of a repository's pipeline. */
  rewrite(repository: string, change: (definition: BuilderDefinition) => BuilderDefinition): void {
    const sql = "SELECT id FROM definitions WHERE json ->> '$.pipeline.repository' = ?";
    for (const id of this.database.ids(sql, repository)) {
      const json = JSON.stringify(change(this.get(id)));
      // An equal definition may be stored already, and digests are unique.
      this.database.update('definitions', id, { json, digest: digestOf(`${id} ${json}`) });
    }
  }

  get(id: number): BuilderDefinition {
    const row = this.database.get<{ json: string }>('SELECT json FROM definitions WHERE id = ?', id);
    return JSON.parse(required(row, `definition ${id}`).json) as BuilderDefinition;
  }
}
