import { z } from 'zod';
import { messageOf } from '../../errors/user-error.ts';
import { resolvePath } from '../../files/user-path.ts';
import { reference, text } from '../../model/options.ts';
import { defineChangeSource, type ReportedChange, type SourceContext } from '../../sdk/change-source.ts';
import { prefixOption } from '../prefix.ts';
import { MaildirFolder, type Saved } from './folder.ts';
import { formatNames, readCommitMail } from './formats.ts';
import { readMessage } from './read-message.ts';

const MESSAGES_PER_POLL = 100;
const MAX_SHOWN = 5;

const options = z
  .object({
    maildir: text(z.string().min(1, 'expected a folder')).describe('The folder that holds new, cur and tmp.'),
    format: z.enum(formatNames).optional().meta({
      common: true,
      description: 'The program that sends the commit mail. By default, all of these formats are recognised.',
    }),
    parser: reference('function').optional().describe("A plugin's function that reads another format."),
    prefix: prefixOption.meta({ common: true }),
    branch: text(z.string().regex(/^(?!-)\P{Cc}+$/u, 'expected the name of a branch'))
      .optional()
      .describe('The branch of a change whose mail names no branch.'),
  })
  .refine(({ format, parser }) => !format || !parser, {
    path: ['parser'],
    error: 'give either "format" or "parser"',
  })
  .describe('Reads the mail that a repository sends about each commit.');
type Context = SourceContext<z.infer<typeof options>>;

interface Unreadable {
  readonly name: string;
  readonly touchedAt: number;
  readonly reason: string;
}

interface Position {
  /** The messages whose changes are stored together with this position. A crash may leave them in `new`. */
  readonly taken: string[];
  /** The messages that could not be read, which stay in `new`. */
  readonly unreadable: Unreadable[];
}

export const maildir = defineChangeSource<z.infer<typeof options>, Position>({
  options,
  address: (given) => given.maildir,

  async poll(request) {
    const { position, isFresh } = request;
    const folder = folderOf(request);
    await folder.putAway(position?.taken ?? []);
    const waiting = new Map((await folder.waiting()).map(({ name, touchedAt }) => [name, touchedAt]));
    // New settings or a new plugin may read what the old ones could not.
    const earlier = isFresh ? [] : (position?.unreadable ?? []);
    const unreadable = earlier.filter(({ name, touchedAt }) => waiting.get(name) === touchedAt);
    for (const { name } of unreadable) waiting.delete(name);

    const taken: string[] = [];
    const changes: ReportedChange[] = [];
    for (const [name, touchedAt] of [...waiting].slice(0, MESSAGES_PER_POLL)) {
      try {
        const saved = await folder.read(name);
        if (!saved) continue;
        changes.push(...(await changesIn(saved, request)));
        taken.push(name);
      } catch (error) {
        unreadable.push({ name, touchedAt, reason: messageOf(error) });
      }
    }
    return {
      position: { taken, unreadable },
      changes,
      warning: warningAbout(unreadable, folder),
      // The next poll also empties `taken`, so that a message which is put back is read again.
      hasMore: taken.length > 0 || waiting.size > MESSAGES_PER_POLL,
    };
  },

  acknowledge: (context, { taken }) => folderOf(context).putAway(taken),
  watch: (context, pollNow) => folderOf(context).watch(pollNow),
});

function folderOf({ home, options: given }: Context): MaildirFolder {
  return new MaildirFolder(resolvePath(home, given.maildir));
}

async function changesIn(saved: Saved, { call, options: given }: Context): Promise<ReportedChange[]> {
  const { parser, format, prefix, branch } = given;
  const changes = await readMessage(
    saved,
    (mail) => (parser ? call(parser, mail) : readCommitMail(mail, format)),
    prefix,
  );
  return changes.map((change) => ({ ...change, branch: change.branch ?? branch }));
}

function warningAbout(unreadable: Unreadable[], { inbox }: MaildirFolder): string | undefined {
  const { length } = unreadable;
  if (length === 0) return undefined;
  const [count, are, them] = length === 1 ? ['1 message', 'is', 'it'] : [`${length} messages`, 'are', 'them'];
  return [
    `${count} cannot be read, and ${are} kept in ${inbox}. Delete ${them}, or correct farm.yaml.`,
    ...unreadable.slice(-MAX_SHOWN).map(({ name, reason }) => `File ${name}: ${reason}`),
  ].join('\n');
}
