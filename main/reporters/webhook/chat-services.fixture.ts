// Stand-ins for the incoming webhooks of three services, with the limits and replies that they document.
import { z } from 'zod';
import type { HookAnswer, HookRequest } from '../../../e2e/support/hook-server.ts';

const upTo = (length: number) => z.string().min(1).max(length);

function service(message: z.ZodType, accepted: HookAnswer) {
  return ({ headers, body }: HookRequest): HookAnswer => {
    const { error } = message.safeParse(JSON.parse(body));
    if (headers['content-type'] === 'application/json' && !error) return accepted;
    return { status: 400, body: error?.message };
  };
}

const slackSection = z.strictObject({
  type: z.literal('section'),
  text: z.strictObject({ type: z.literal('mrkdwn'), text: upTo(3000), verbatim: z.boolean().optional() }),
});

/** Discord takes such a link, but shows its backslashes. */
const discordContent = upTo(2000).refine(
  (text) => !/(?<!\\)\[[^\]]*\\[^\]]*\]\(/.test(text),
  'an escape in a link',
);
const discordEmbed = z.object({ description: upTo(4096), color: z.int().min(0).max(0xffffff) });

export const chatServices = {
  slack: service(z.object({ text: upTo(4000), blocks: z.array(slackSection).max(50) }), {
    status: 200,
    body: 'ok',
  }),
  discord: service(z.object({ content: discordContent, embeds: z.array(discordEmbed).max(10) }), {
    status: 204,
  }),
  mattermost: service(z.object({ text: upTo(4000) }), { status: 200, body: 'ok' }),
};
