import { z } from 'zod';
import { pushPlanView } from '../starting/push-plan.ts';

const written = z.record(z.string(), z.unknown());

const names = z.array(z.string());

const tools = z.record(z.string(), z.string()).optional().describe("The builder's `tools`.");

const secretGrant = z.strictObject({ branches: names.optional(), tags: names.optional() });

export const grant = z.strictObject({
  files: names.optional().describe('Globs. By default its .headrace.yaml.'),
  workers: names.optional(),
  locks: names.optional().describe('One that the farm lacks is added.'),
  secrets: z.record(z.string(), secretGrant).optional(),
  allow: names
    .optional()
    .describe(
      "Globs of the workflows' jobs that may use sudo, a secret, an environment or a write permission.",
    ),
  actionsUrl: z.string().optional(),
});
export type Grant = z.infer<typeof grant>;

const foundPipeline = z.object({
  isCommitted: z.boolean().describe('False if only the working folder has it.'),
  grant: grant.describe('The least that it can be built with.'),
  plan: pushPlanView.describe('For a push to the default branch, with the names that the files give.'),
  jobsToAllow: z
    .array(z.object({ name: z.string(), reasons: names, hasSideEffects: z.boolean() }))
    .describe('The jobs of its workflows that run only if they are in `allow`.'),
  actions: names.describe("The repositories from which its workflows' actions would be fetched."),
  secrets: z
    .array(
      z.object({
        name: z.string(),
        builders: names,
        grant: secretGrant,
        refs: z.string().describe('The grant in words.'),
      }),
    )
    .describe('Those that it uses, each with the refs for which a grant is proposed.'),
  locks: names.describe('Those that it takes.'),
  warnings: names.describe('What it wants of workers that the farm lacks.'),
});
export type FoundPipeline = z.infer<typeof foundPipeline>;

export const projectProposal = z
  .object({
    name: z.string().describe('One that farm.yaml does not have.'),
    url: z.string(),
    addedAs: z.string().nullable().describe('A repository of farm.yaml that has this `url` already.'),
    subfolder: z
      .string()
      .nullable()
      .describe('If a folder inside the repository was given: its path from `url`.'),
    branch: z.string(),
    recipes: z
      .array(
        z.object({
          label: z.string(),
          evidence: z.string().nullable().describe('The file that gave it away.'),
          tools,
          steps: z.array(written),
          bisect: z.boolean().describe('Whether the steps are known to be safe to repeat on older commits.'),
        }),
      )
      .describe('The likeliest first. The last is a bare start that fits any project.'),
    pipeline: foundPipeline.nullable().describe('Its .headrace.yaml, if it has one.'),
    workflows: foundPipeline.nullable().describe('Its GitHub workflows, if it has any.'),
    buildBy: z
      .enum(['pipeline', 'workflows', 'steps'])
      .describe('Which of those two is proposed, or else the steps of a recipe.'),
    canWritePipeline: z.boolean().describe('Whether it is a git working folder with no .headrace.yaml.'),
  })
  .meta({ id: 'ProjectProposal' });
export type ProjectProposal = z.infer<typeof projectProposal>;

export const newProject = z
  .strictObject({
    name: z.string(),
    url: z.string(),
    tools,
    steps: z.array(written).default([]),
    bisect: z.boolean().optional(),
    pipeline: grant
      .optional()
      .describe(
        "Builds by the repository's own .headrace.yaml or workflows, with this grant, and not by `steps`.",
      ),
    writePipeline: z
      .boolean()
      .optional()
      .describe(
        'Writes `steps` into the working folder as a .headrace.yaml, uncommitted, and builds by that.',
      ),
    history: z
      .enum(['continue', 'new'])
      .optional()
      .describe(
        'Needed if a deleted project had this name: whether to take over its builds, or move them to another name.',
      ),
  })
  .meta({ id: 'NewProject' });
export type NewProject = z.infer<typeof newProject>;
