import { once } from 'node:events';
import { Readable } from 'node:stream';
import type { Context } from 'hono';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Artifact, Artifacts } from '../../store/builds/artifacts.ts';

export async function sendArtifact(
  { req }: Context,
  { artifacts, build, artifact }: { artifacts: Artifacts; build: number; artifact: Artifact },
  given: Record<string, string>,
): Promise<Response> {
  const headers = { ...given, 'content-length': String(artifact.size) };
  // The body of a HEAD is never read, so its file would stay open.
  if (req.method === 'HEAD') return new Response(null, { headers });
  const bytes = artifacts.read(build, artifact);
  // Waiting for the first bytes verifies a small file completely, so damage gives an error response instead of a broken
  // connection.
  await once(bytes, 'readable').catch((error: unknown) => {
    throw new UserError('missing', messageOf(error));
  });
  return new Response(Readable.toWeb(bytes) as ReadableStream, { headers });
}
