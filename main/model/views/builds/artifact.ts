import { z } from 'zod';

const artifactLoss = z.enum(['missing', 'damaged']);
export type ArtifactLoss = z.infer<typeof artifactLoss>;

export const artifactView = z
  .object({
    path: z.string().describe('With `/` between folders.'),
    size: z.int().describe('In bytes.'),
    executable: z.boolean(),
    step: z.string().describe('The step that uploaded it.'),
    loss: artifactLoss.optional().describe("Set if its file on the master's disk is known to be lost."),
  })
  .meta({ id: 'Artifact' });
export type ArtifactView = z.infer<typeof artifactView>;
