import { builtIns } from '../built-ins.ts';
import { formatError } from '../config/invalid-config.ts';
import { loadText } from '../config/load.ts';
import type { Farm } from '../model/farm.ts';
import type { CommitFile } from '../model/pipeline.ts';
import { type Pipeline, readPipeline } from './read-pipeline.ts';

export function fileOf(path: string, content: string | Buffer): CommitFile {
  const bytes = Buffer.from(content);
  return { path, size: bytes.length, isLink: false, read: () => Promise.resolve(bytes) };
}

/** A farm whose repository `widget` has this grant. */
export async function farmWith(grant: string): Promise<Farm> {
  const text = `
    workers: { fast: { type: local }, signer: { type: local } }
    locks: { database: {}, production: {} }
    secrets: { npm: { env: NPM }, sentry: { env: SENTRY } }
    repositories:
      other: { type: git, url: other }
      widget: { type: git, url: widget, pipeline: ${grant} }
    builders: { deploy: { workers: fast, steps: [make] } }
    schedulers: { ship: { type: triggerable, builders: deploy } }`;
  const loaded = await loadText('/nowhere/farm.yaml', text, builtIns);
  if (!loaded.ok) throw new Error(loaded.errors.map(formatError).join('\n'));
  return loaded.configuration.farm;
}

export function read(text: string | Buffer, farm?: Farm): Promise<Pipeline> {
  return readPipeline([fileOf('.headrace.yaml', text)], { repository: 'widget', catalog: builtIns, farm });
}
