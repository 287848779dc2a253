import { createHash } from 'node:crypto';
import { z } from 'zod';
import { text } from '../../model/options.ts';
import { defineChangeSource } from '../../sdk/change-source.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { prefixOption, underPrefix } from '../prefix.ts';
import { startOfPoll } from '../start-of-poll.ts';
import type { Checkin } from './answer.ts';
import { checkinsSince } from './query.ts';

/** Bonsai learns of a commit by mail, some time after its date, and its clock is not the master's. */
const OVERLAP_SECONDS = 3600;

const options = z
  .object({
    url: text(z.string().refine(isWebAddress, 'expected an http or https URL')).describe(
      'Where cvsquery.cgi is, such as https://bonsai.example.org.',
    ),
    module: text().default('all').meta({ common: true, description: 'The CVS module to watch.' }),
    branch: text(z.string().regex(/^\w[\w.-]*$/, 'expected the name of a CVS branch'))
      .default('HEAD')
      .meta({ common: true, description: 'The branch to watch. HEAD is the trunk.' }),
    tree: text().default('default').describe("The tree's name in Bonsai."),
    cvsroot: text()
      .default('/cvsroot')
      .meta({ title: 'CVS root', description: "The repository's folder, as Bonsai knows it." }),
    prefix: prefixOption,
  })
  .describe('Asks a Bonsai server for the commits to a CVS repository.');

interface Position {
  /** Where the next query begins, in seconds. */
  readonly since: number;
  /** A digest of each file revision that the last query gave. */
  readonly seen: string[];
}

export const bonsai = defineChangeSource<z.infer<typeof options>, Position>({
  options,
  address: ({ url, tree, cvsroot, module, branch }) =>
    `${withoutPasswords(url)} (${tree}, ${cvsroot}, ${module}, ${branch})`,

  async poll({ options: given, position, now, signal }) {
    const seconds = Math.floor(now / 1000);
    const from = startOfPoll(position, seconds) ?? seconds - OVERLAP_SECONDS;
    const checkins = await checkinsSince(given, from, signal);
    const seen = checkins.flatMap((checkin) => partsOf(checkin).map(({ digest }) => digest));
    const earlier = new Set(position?.seen ?? seen);
    const changes = checkins
      .toSorted((a, b) => a.seconds - b.seconds)
      .flatMap((checkin) => {
        const unseen = partsOf(checkin).filter(({ digest }) => !earlier.has(digest));
        const change = {
          who: checkin.who,
          branch: given.branch,
          files: unseen.flatMap(({ file }) => file ?? []),
          comments: checkin.log.trim(),
          committedAt: checkin.seconds * 1000,
        };
        return (unseen.length > 0 && underPrefix(change, given.prefix)) || [];
      });
    // The position follows the server's times, so that a wrong clock here neither skips checkins nor repeats old
    // ones.
    const since = checkins.reduce(
      (latest, checkin) => Math.max(latest, Math.min(checkin.seconds, seconds) - OVERLAP_SECONDS),
      from,
    );
    return { position: { since, seen }, changes };
  },
});

/** Bonsai joins neighbours that have the same log, so only the files of a checkin stay the same between queries. */
function partsOf({ who, seconds, log, files }: Checkin): { digest: string; file?: string }[] {
  if (files.length === 0) return [{ digest: digestOf(who, seconds, log) }];
  // A removed file has no revision.
  return files.map(({ name, revision }) => ({ digest: digestOf(name, revision || log), file: name }));
}

function digestOf(...fields: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(fields)).digest('base64url').slice(0, 16);
}

function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}
