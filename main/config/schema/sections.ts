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
      'The address to listen on, as host:port or a port alone. It applies after a restart. The default is 127.0.0.1:8010, or a free port if that is taken. 0.0.0.0:8010 lets other machines connect.',
    ),
  publicUrl: webAddress
    .refine((url) => !/[?#@]/.test(url), 'expected a URL with no "?", "#" or "@"')
    .optional()
    .describe(
      'The URL at which other people reach the farm, including any sub-path that a proxy adds. Reports link to it, and the API accepts requests for its host name.',
    ),
  tls: z
    .object({
      cert: text().meta({
        title: 'Certificate',
        description: "The certificate, as a PEM file. The path is relative to the farm's home.",
      }),
      key: text().describe('The private key, as a PEM file with no passphrase.'),
    })
    .optional()
    .meta({ title: 'TLS', description: 'Serves HTTPS. A change applies after a restart.' }),
  trustedProxies: list(text().refine(isNetwork, 'expected an IP address, or a range such as 10.0.0.0/8'))
    .default([])
    .describe('The addresses of the proxies whose X-Forwarded-For header is trusted.'),
  anonymous: flag()
    .default(false)
    .meta({ title: 'Anonymous viewing', description: 'Lets anybody see builds, logs and artifacts.' }),
});

const limits = z
  .object({
    maxAge: duration()
      .optional()
      .describe(
        'Anything older is deleted. Age counts from the end of a build, or for a work folder from the start of its latest build.',
      ),
    maxCount: integer(0)
      .optional()
      .meta({ title: 'Maximum count', description: 'Only this many are kept, starting with the newest.' }),
    maxSize: size().optional().describe('The most disk space to use in total.'),
  })
  .optional();

const retention = z.object({
  builds: limits.describe(
    "Limits on whole builds. The count applies to each builder, and the size to all of the farm's logs and artifacts.",
  ),
  logs: limits.describe(
    "Limits on logs. The count is how many builds of each builder keep their logs. The size applies to all of the farm's logs, compressed.",
  ),
  artifacts: limits.describe(
    "Limits on artifacts. The count is how many builds of each builder keep their artifacts. The size applies to all of the farm's artifacts.",
  ),
  workFolders: limits.describe(
    "Limits on the builders' folders on workers. The count and the size apply to each worker.",
  ),
  caches: z
    .object({
      maxSize: size()
        .default(10 * 1024 ** 3)
        .describe('The most disk space to use in total.'),
      maxCount: integer(0, 10_000)
        .default(2000)
        .meta({ title: 'Maximum count', description: 'How many caches are kept.' }),
      maxAge: duration().optional().describe('A cache that has not been used for this long is deleted.'),
    })
    .prefault({})
    .describe('Limits on the caches that steps save. The least recently used caches are deleted first.'),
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
      url: webAddress.optional().describe("The URL of the project's home page."),
    })
    .prefault({})
    .describe('The name and home page of the project that the farm builds.'),
  strict: flag().default(false).describe(`${STRICT_HELP} A builder can override this.`),
  web: web.prefault({}).describe('How the master is reached.'),
  properties: properties().default({}).describe('Properties of every build. Steps use them as %(name)s.'),
  maxLogSize: logSize()
    .default(DEFAULT_MAX_LOG_SIZE)
    .describe('If a log grows beyond this size, only its start and its end are kept.'),
  nodeMirror: mirror.describe(
    'Where to download Node for a worker that has none. The default is https://nodejs.org/dist, and "off" disables the download.',
  ),
  micromambaMirror: mirror.describe(
    'Where to download micromamba for a worker that must install tools. The default is its releases on GitHub, and "off" disables the download.',
  ),
  retention: retention
    .prefault({})
    .describe(
      'When to delete old builds, logs, artifacts, work folders and caches. By default, only caches are deleted.',
    ),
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
    .describe(
      'The plugins to load, each a file such as ./plugins/counter.ts or a package. A plugin adds types, such as new kinds of step.',
    ),
};
