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
      description:
        'How often to poll for commits. With 0, the master polls only when it starts and when it is asked to.',
    }),
  category: text()
    .optional()
    .describe('A label for each change from this source. Schedulers can filter by it.'),
});

export const sharedRepositoryOptions = pollingOptions.extend({
  pipeline: pipelineOptions
    .optional()
    .describe(
      'Builds each commit as its own .headrace.yaml says, with the workers, locks and secrets that are granted here. Without this option, no pipeline file is read.',
    ),
  prefix: text()
    .optional()
    .describe(
      'A folder to strip from the paths that "headrace sendchange" reports. Files outside it are ignored.',
    ),
  pullRequests: flag()
    .optional()
    .describe(
      'Also polls for pull requests on GitHub, GitLab or Gitea. A scheduler builds them only if it sets "pullRequests" too.',
    ),
  trustPullRequests: flag()
    .optional()
    .describe(
      "Gives secrets to builds of pull requests. Use it only if everyone who can open one may have the farm's secrets.",
    ),
  webhookSecret: confidential()
    .optional()
    .describe(
      "The secret of the forge's webhook, written as %(secret:name)s. When it is set, a webhook to /hooks/NAME makes the master poll at once.",
    ),
});

export const sharedChangeSourceOptions = pollingOptions.extend({
  repository: reference('repository')
    .optional()
    .describe('The repository that the reported changes belong to.'),
});

export const sharedWorkerOptions = z.object({
  baseDir: text()
    .optional()
    .describe(
      "The folder that holds the builders' folders. The default is ~/headrace/NAME. A local worker uses workers/NAME in the farm's home, unless the home is in macOS's Application Support.",
    ),
  umask: text(
    z
      .string()
      .regex(/^(0o?)?0?[0-7]{1,2}$/, 'expected an octal mask that leaves the owner alone, such as 022'),
  )
    .transform((mask) => parseInt(mask.replace('o', ''), 8))
    .optional()
    .describe("The umask for commands, such as 022. The default is the umask of the worker's account."),
  maxBuilds: integer(1).optional().meta({
    common: true,
    description:
      'By default there is no limit, except that an on-demand instance runs one build at a time. A machine never runs two builds of the same builder at once.',
  }),
  labels: labelList.default([]).meta({
    common: true,
    description:
      'Labels that builders can require, such as gpu. Every worker also gets linux, macos or windows, and x64 or arm64.',
  }),
  allowUntrusted: flag()
    .optional()
    .describe(
      "Whether the worker builds other people's tries and pull requests. True by default, except on a local worker, where such builds could read the farm's secrets.",
    ),
  minFreeDisk: size()
    .default(2 ** 30)
    .describe(
      'The worker takes no builds while it has less free disk space than this. 0 turns the check off.',
    ),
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
    'The builders that this scheduler starts. The name of a matrix stands for all of its builders.',
  ),
  properties: properties().default({}).describe('Properties of every build that this scheduler starts.'),
  priority,
});

export const sharedReporterOptions = z.object({
  mode: z.enum(['all', 'failing', 'problem', 'change']).default('all').meta({
    common: true,
    description:
      'Which builds to report. "problem" reports a failure after a pass. "change" also reports a pass after a failure.',
  }),
  builders: list(reference('builder')).optional().meta({
    common: true,
    description:
      'The builders to report. The default is every builder. To report none, write "builders: []" in farm.yaml.',
  }),
  categories: oneOrMore(text()).optional().describe('Reports only the builders in these categories.'),
  branches: oneOrMore(text(z.string().min(1, 'a pattern cannot be empty')))
    .optional()
    .describe('Names or globs of the branches to report. The default is every branch.'),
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
    env: text().optional().meta({
      title: 'Variable',
      description: "The variable in the master's environment that holds the secret.",
    }),
    file: text()
      .optional()
      .describe("The file on the master that holds the secret, relative to the farm's home."),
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
    .describe('"master" makes one lock for the whole farm. "worker" makes a separate lock on each worker.'),
  maxCount: integer(1)
    .default(1)
    .describe(
      'How many builds or steps may hold the lock at once, if each takes a count of 1. An exclusive holder never shares the lock.',
    ),
  maxCountForWorker: z
    .record(reference('worker'), integer(1))
    .default({})
    .describe(
      'A different limit for each worker that is named here. It applies only if the scope is "worker".',
    ),
});
