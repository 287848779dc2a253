import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Home } from '../files/home.ts';
import type { ArtifactLoss } from '../model/views/builds/artifact.ts';
import { artifactFile, lossBySize, readVerified } from '../store/builds/artifact-file.ts';
import { ALL_FILES, type StoredFile } from '../store/builds/artifacts.ts';
import { examine } from '../store/database/database-file.ts';

export interface LostArtifact extends StoredFile {
  readonly loss: ArtifactLoss;
}

/** Reads every artifact, whether or not a master runs. */
export async function findLostArtifacts(home: Home): Promise<LostArtifact[]> {
  const list = (): Promise<StoredFile[]> =>
    examine(home.database, (sqlite) => sqlite.prepare<[], StoredFile>(ALL_FILES).all());
  const lost = new Map<string, LostArtifact>();
  for (const artifact of await list()) {
    const loss = await lossOf(home, artifact);
    if (loss) lost.set(JSON.stringify(artifact), { ...artifact, loss });
  }
  // Retention may have deleted some meanwhile, or a build replaced them.
  return lost.size === 0 ? [] : (await list()).flatMap((kept) => lost.get(JSON.stringify(kept)) ?? []);
}

async function lossOf(home: Home, artifact: StoredFile): Promise<ArtifactLoss | undefined> {
  const file = artifactFile(home.artifacts, artifact.build, artifact.path);
  const loss = lossBySize(file, artifact.size);
  if (loss || !artifact.sha256) return loss;
  try {
    await finished(Readable.from(readVerified(file, artifact)).resume());
    return undefined;
  } catch {
    return 'damaged';
  }
}
