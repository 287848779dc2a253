import { z } from 'zod';
import { duration, flag, integer, list, logSize, properties, size, text } from '../../model/options.ts';
import { ADDRESS_HELP, parseAddress } from '../../text/address.ts';
import { isNetwork } from '../../text/networks.ts';
import { STRICT_HELP } from './builder.ts';

export const DEFAULT_MAX_LOG_SIZE = 2 * 1024 ** 3;

const entries = z.record(z.string(), z.unknown()).default({});
const webAddress = z.url({ protocol: /^https?$/, error: 'expected an http or https URL' });

const listenAddress = text().transform((written, context) => {
  const address = parseAddress(written);
  if (!address) context.addIssue(ADDRESS_HELP);
  return address ?? z.NEVER;
});

const web = z.object({
  listen: listenAddress
    .optional()
    .describe(
      'As host:port, or a port alone, from the next start. By default 127.0.0.1:8010, or a free port if that is taken. 0.0.0.0:8010 lets other machines in.',
    ),
  publicUrl: webAddress
    .refine((url) => !/[?#@]/.test(url), 'expected a URL with no "?", "#" or "@"')
    .optional()
    .describe(
      "The farm's address for other people and in reports, with the sub-path if a proxy gives it one. The API answers to that name too.",
    ),
  tls: z
    .object({
      cert: text().meta({ title: 'Certificate', description: "A PEM file, relative to the farm's home." }),
      key: text().describe('A PEM file with no passphrase.'),
    })
    .optional()
    .meta({ title: 'TLS', description: 'Serves HTTPS, from the next start.' }),
  trustedProxies: list(text().refine(isNetwork, 'expected an IP address, or a range such as 10.0.0.0/8'))
    .default([])
    .describe('The addresses of proxies whose X-Forwarded-For is believed.'),
  anonymous: flag()
    .default(false)
    .meta({ title: 'Anonymous viewing', description: 'Lets anybody see builds, logs and artifacts.' }),
});

const limits = z
  .object({
    maxAge: duration()
      .optional()
      .describe(
        "The age to keep, counted from a build's end, or from the start of a work folder's latest build.",
      ),
    maxCount: integer(0)
      .optional()
      .meta({ title: 'Maximum count', description: 'How many of the newest are kept.' }),
    maxSize: size().optional().describe('The most space that all of them may take together.'),
  })
  .optional();

const retention = z.object({
  builds: limits.describe(
    "Whole builds. The count is for each builder, and the size is of the farm's logs and artifacts.",
  ),
  logs: limits.describe(
    "The logs of builds. The count is of each builder's builds, and the size is of the whole farm's, compressed.",
  ),
  artifacts: limits.describe(
    "The artifacts of builds. The count is of each builder's builds, and the size is of the whole farm's.",
  ),
  workFolders: limits.describe("Builders' folders on workers. The count and the size are for each worker."),
  caches: z
    .object({
      maxSize: size()
        .default(10 * 1024 ** 3)
        .describe('The most space that all of them may take together.'),
      maxCount: integer(0, 10_000)
        .default(2000)
        .meta({ title: 'Maximum count', description: 'How many are kept.' }),
      maxAge: duration().optional().describe('The age to keep, counted from the latest use.'),
    })
    .prefault({})
    .describe("The steps' caches. The least recently used go first."),
  minFreeSpace: size()
    .default(256 * 1024 ** 2)
    .describe("With less free space than this on the master's disk, builds wait."),
});

const mirror = text(
  z
    .string()
    .regex(
      /^(off|https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?)$/,
      'expected "off", or an http or https URL with no "?", "#" or password',
    ),
).optional();

/** Each section is read by itself, so that an error in one hides none in another. */
export const sections = {
  project: z
    .object({
      name: text().default('Headrace').describe('Shown in the UI and in reports.'),
      url: webAddress.optional().describe("The project's own page."),
    })
    .prefault({})
    .describe('What the farm builds.'),
  strict: flag().default(false).describe(`${STRICT_HELP} A builder can say otherwise.`),
  web: web.prefault({}).describe('How the master is reached.'),
  properties: properties().default({}).describe('Properties of every build. Steps use them as %(name)s.'),
  maxLogSize: logSize()
    .default(DEFAULT_MAX_LOG_SIZE)
    .describe('The size limit of one log. Of a longer log, the start and the end are kept.'),
  nodeMirror: mirror.describe(
    'Where Node comes from for a worker that has none: https://nodejs.org/dist by default, or off.',
  ),
  micromambaMirror: mirror.describe(
    'Where micromamba comes from for a worker that must install tools: its releases on GitHub by default, or off.',
  ),
  retention: retention.prefault({}).describe('What is deleted as it gets old. By default, only caches are.'),
  secrets: entries.describe(
    'A secret is a token or a key that steps use as %(secret:name)s. It is masked in logs.',
  ),
  repositories: entries.describe(
    'A repository is where the source comes from. Headrace watches it for commits.',
  ),
  changeSources: entries.describe('A change source reports commits from somewhere other than a repository.'),
  workers: entries.describe(
    'A worker is a machine that builds run on: this one, any that SSH reaches, or one started on demand.',
  ),
  locks: entries.describe('A lock limits how many builds or steps use something at once.'),
  builders: entries.describe('A builder is a list of steps, and the workers that may run it.'),
  schedulers: entries.describe('A scheduler decides when its builders build.'),
  reporters: entries.describe('A reporter tells people or programs how builds went, by mail, chat or HTTP.'),
  plugins: list(text())
    .default([])
    .describe('Files such as ./plugins/counter.ts, or packages, that add types.'),
};
