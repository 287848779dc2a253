import type { BuildLog } from '../../sdk/reporter.ts';
import type { MailOptions } from './options.ts';

export interface Attachment {
  readonly filename: string;
  readonly contentType: string;
  readonly content: Buffer;
}

export async function attachmentsOf(
  logs: readonly BuildLog[],
  { addLogs, maxAttachedSize }: Pick<MailOptions, 'addLogs' | 'maxAttachedSize'>,
): Promise<Attachment[]> {
  const isChosen = ({ step, name }: BuildLog): boolean =>
    typeof addLogs === 'boolean' ? addLogs : addLogs.includes(name) || addLogs.includes(`${step}.${name}`);
  const chosen = logs.filter((log) => log.bytes > 0 && isChosen(log));
  const share = fairShare(
    chosen.map(({ bytes }) => bytes),
    maxAttachedSize,
  );
  const attachments: Attachment[] = [];
  for (const log of chosen) {
    const name = `${log.step}.${log.name}`.replace(/[/\\:*?"<>|]/g, '_');
    attachments.push({
      filename: `${name}${log.bytes > share ? '.end' : ''}.txt`,
      contentType: 'text/plain; charset=utf-8',
      content: await log.read(share),
    });
  }
  return attachments;
}

/** The most bytes that one log may take, so that small logs are whole and the large ones share the rest. */
function fairShare(sizes: readonly number[], budget: number): number {
  let left = budget;
  for (const [index, size] of sizes.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (sizes.length - index));
    if (size > share) return share;
    left -= size;
  }
  return budget;
}
