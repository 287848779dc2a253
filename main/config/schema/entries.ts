// What the entries of each section take, whatever their type. Builders and their steps are in builder.ts.
import { z } from 'zod';
import { labelList } from '../../model/labels.ts';
import {
  confidential,
  duration,
  flag,
  integer,
  list,
  mailAddress,
  oneOrMore,
  properties,
  reference,
  size,
  text,
} from '../../model/options.ts';
import { priority } from './builder.ts';
import { pipelineOptions } from './pipeline.ts';

const pollingOptions = z.object({
  pollInterval: duration()
    .refine((seconds) => seconds === 0 || seconds >= 0.1, 'expected at least 100ms, or 0 for no polling')
    .default(60)
    .meta({
      common: true,
      description: 'How often to look for commits. 0 looks only at the start and on request.',
    }),
  category: text().optional().describe('A label on each of its changes, which schedulers can filter by.'),
});

export const sharedRepositoryOptions = pollingOptions.extend({
  pipeline: pipelineOptions
    .optional()
    .describe(
      'Builds each commit by its own .headrace.yaml, with what is granted here. Without it, no file of the repository is read.',
    ),
  prefix: text()
    .optional()
    .describe('A folder to cut from the files that "headrace sendchange" reports. Other files are left out.'),
  pullRequests: flag()
    .optional()
    .describe('Looks for the pull requests of GitHub, GitLab or Gitea too. A scheduler must ask for them.'),
  trustPullRequests: flag()
    .optional()
    .describe(
      "Gives secrets to builds of pull requests. Use it only if everyone who can open one may have the farm's secrets.",
    ),
  webhookSecret: confidential()
    .optional()
    .describe(
      "As %(secret:name)s. With it, the forge's webhook to /hooks/NAME makes the master poll at once.",
    ),
});

export const sharedChangeSourceOptions = pollingOptions.extend({
  repository: reference('repository').optional().describe('The repository that its changes are in.'),
});

export const sharedWorkerOptions = z.object({
  baseDir: text()
    .optional()
    .describe(
      "Holds the builders' folders. By default ~/headrace/NAME, or for a local worker workers/NAME in the farm's home, unless that is in macOS's Application Support.",
    ),
  umask: text(
    z
      .string()
      .regex(/^(0o?)?0?[0-7]{1,2}$/, 'expected an octal mask that leaves the owner alone, such as 022'),
  )
    .transform((mask) => parseInt(mask.replace('o', ''), 8))
    .optional()
    .describe(
      "The permissions that new files lack, such as 022. By default, the umask of the worker's account.",
    ),
  maxBuilds: integer(1).optional().meta({
    common: true,
    description:
      'By default no limit, or 1 on each on-demand instance. A machine runs one build of each builder.',
  }),
  labels: labelList.default([]).meta({
    common: true,
    description:
      'What builders can require of it, such as gpu. Its agent adds linux, macos or windows, and x64 or arm64.',
  }),
  allowUntrusted: flag()
    .optional()
    .describe(
      "Whether it builds other people's tries and pull requests. True by default, except on a local worker, where they could read the farm's secrets.",
    ),
  minFreeDisk: size()
    .default(2 ** 30)
    .describe('With less free space it takes no builds. 0 turns this off.'),
  lostTimeout: duration()
    .default(3600)
    .describe('How long the worker may be offline before its builds are queued again.'),
  missingTimeout: duration()
    .default(3600)
    .describe('How long the worker may be offline before it is reported missing.'),
  notifyOnMissing: list(mailAddress())
    .default([])
    .describe('Who gets a mail when the worker is missing. The first mail reporter sends it.'),
  properties: properties().default({}).describe('Properties of every build on this worker.'),
});

export const sharedSchedulerOptions = z.object({
  builders: oneOrMore(reference('builder')).describe(
    'The builders that it starts. The name of a matrix stands for all its builders.',
  ),
  properties: properties().default({}).describe('Properties of every build that this scheduler starts.'),
  priority,
});

export const sharedReporterOptions = z.object({
  mode: z.enum(['all', 'failing', 'problem', 'change']).default('all').meta({
    common: true,
    description:
      'Which builds to report. "problem" is a failure after a pass. "change" is that, or a pass after a failure.',
  }),
  builders: list(reference('builder')).optional().meta({
    common: true,
    description: 'Every builder by default. For none, write "builders: []" in farm.yaml.',
  }),
  categories: oneOrMore(text()).optional().describe('Only the builders in these categories.'),
  branches: oneOrMore(text(z.string().min(1, 'a pattern cannot be empty')))
    .optional()
    .describe('Names or globs. Every branch by default.'),
  tries: flag()
    .default(false)
    .meta({ title: 'Report tries too', description: 'Otherwise builds of unpushed work are left out.' }),
  pullRequests: flag().optional().meta({
    title: 'Report pull requests too',
    description: 'By default, only the reporters of commit statuses report them.',
  }),
});

export const secretOptions = z
  .object({
    env: text()
      .optional()
      .meta({ title: 'Variable', description: "A variable in the master's environment." }),
    file: text().optional().describe("A file on the master, relative to the farm's home."),
    command: z
      .union([text(), z.array(text()).min(1)], 'expected a command')
      .optional()
      .describe('A command on the master that prints the secret.'),
  })
  .refine((sources) => Object.keys(sources).length <= 1, 'give only one of "env", "file" and "command"');

export const lockOptions = z.object({
  scope: z
    .enum(['master', 'worker'])
    .default('master')
    .describe('One lock for the whole farm, or one on each worker.'),
  maxCount: integer(1)
    .default(1)
    .describe('The most that counting holders may take together. An exclusive holder is always alone.'),
  maxCountForWorker: z
    .record(reference('worker'), integer(1))
    .default({})
    .describe('Other limits for some workers. Only for a lock on each worker.'),
});
