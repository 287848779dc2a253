// What a build hands to those that need it: its outputs and its artifacts.
import { createHash } from 'node:crypto';
import { sliced } from '../concurrency/sliced.ts';
import type { Artifact } from '../store/builds/artifacts.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';

type Tables = Pick<Store, 'artifacts' | 'builds'>;

const PAGE = 500;

/**
 * For each builder that a request needs, a digest of its outputs and artifacts. Builds that produced the same have
 * the same digest.
 */
export async function digestsOfNeeds(
  store: Tables & Pick<Store, 'requests'>,
  request: Pick<Request, 'id'>,
): Promise<Record<string, string>> {
  const digests: [string, string][] = [];
  for (const { builder, build, reusedFrom } of store.requests.neededBy(request.id)) {
    const answer = build ?? reusedFrom;
    if (answer === null) throw new Error(`The build of ${builder}, which it needs, has been deleted.`);
    digests.push([builder, await digestOfBuild(store, answer)]);
  }
  return Object.fromEntries(digests);
}

export async function hasAllArtifacts(store: Tables, build: number): Promise<boolean> {
  for await (const artifact of sliced(artifactsOf(store, build)))
    if (!artifact.isFolder && store.artifacts.lossOf(build, artifact)) return false;
  return !store.builds.hasLostArtifacts(build);
}

async function digestOfBuild(store: Tables, build: number): Promise<string> {
  const { builds, artifacts } = store;
  const properties = builds.properties(build);
  const outputs = builds.definition(build).outputs.map((name) => [name, properties[name]?.value]);
  const hash = createHash('sha256').update(JSON.stringify(outputs));
  for await (const artifact of sliced(artifactsOf(store, build))) {
    // A file with no checksum is identified by its build's id, so that it never equals another build's file.
    const content = artifact.isFolder ? null : (artifacts.checksumOf(build, artifact.path) ?? build);
    hash.update(JSON.stringify([{ ...artifact, step: undefined }, content]));
  }
  return hash.digest('hex');
}

function* artifactsOf({ artifacts }: Tables, build: number): Generator<Artifact> {
  for (let page = artifacts.after(build, '', PAGE); page.length > 0;) {
    yield* page;
    page = artifacts.after(build, page.at(-1)?.path ?? '', PAGE);
  }
}
