import { z } from 'zod';
import { IMAGE_HELP, isImageName } from '../../model/image-name.ts';
import { labelList } from '../../model/labels.ts';
import { flag, list, oneOrMore, reference, text } from '../../model/options.ts';
import { DEFAULT_PIPELINE_FILE, type PipelineOptions } from '../../model/pipeline.ts';

export const globs = oneOrMore(
  text(z.string().min(1, 'a pattern cannot be empty').max(4096, 'a pattern may have 4,096 characters')),
);

const secretGrant = z
  .object({
    branches: globs.optional().describe('Names or globs of the branches whose builds may use the secret.'),
    tags: globs.optional().describe('Names or globs of the tags whose builds may use the secret.'),
  })
  .refine(({ branches, tags }) => branches ?? tags, 'give "branches" or "tags"');

const runsOnTarget = z.preprocess(
  (written) => (typeof written === 'string' || Array.isArray(written) ? { requires: written } : written),
  z.object({
    requires: labelList.default(['linux']).describe('The labels that a worker must have.'),
    container: text()
      .refine(isImageName, IMAGE_HELP)
      .optional()
      .describe('The image in which the steps run.'),
  }),
);

const options = z.object({
  files: globs
    .default([DEFAULT_PIPELINE_FILE])
    .describe('Globs of the pipeline files, relative to the top of the repository.'),
  workers: oneOrMore(reference('worker'))
    .optional()
    .describe('The workers that the pipeline may use. By default, it may use all of them.'),
  locks: list(reference('lock')).default([]).describe('The locks that the pipeline may take.'),
  secrets: z
    .record(reference('secret'), secretGrant)
    .default({})
    .describe(
      'The secrets that the pipeline may use, each with the branches and tags on which it is available.',
    ),
  actionsUrl: text(z.string().min(1, 'expected an address or a folder'))
    .optional()
    .describe("The server or folder from which git fetches a workflow's actions. GitHub by default."),
  runsOn: z
    .record(z.string(), runsOnTarget)
    .optional()
    .describe("Maps globs of the labels in a workflow's runs-on to the farm's labels, or to a container."),
  allow: globs
    .optional()
    .describe(
      'Globs of the jobs that may run although they use sudo, a secret, an environment or a write permission.',
    ),
  skip: globs.optional().describe("Globs of a workflow's jobs that do not run here."),
});

export const pipelineOptions = z
  .union([flag(), options], 'expected true, false, or a mapping of "files", "workers", "locks" and "secrets"')
  .transform((written): PipelineOptions | undefined =>
    written === true ? options.parse({}) : written || undefined,
  );
