import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { confidential, oneOrMore } from '../../model/options.ts';
import { isFailedCommit } from '../../sdk/report.ts';
import { defineReporter } from '../../sdk/reporter.ts';
import { deliver, endpointUrl, hostOf } from '../http.ts';
import { withDiscordVersion } from './discord-url.ts';
import { formats } from './formats.ts';

const NAMES = { json: 'JSON', slack: 'Slack', discord: 'Discord', mattermost: 'Mattermost' };

const headerName = z
  .string()
  .regex(/^[\w!#$%&'*+.^`|~-]+$/, 'expected the name of a header, such as Authorization');

export const webhook = defineReporter({
  options: z
    .object({
      url: endpointUrl().describe(
        "The URL to post to. A chat service's URL works as a password, so write it as %(secret:name)s.",
      ),
      format: z.enum(['json', 'slack', 'discord', 'mattermost']).default('json').meta({
        common: true,
        description: 'What to post: a message for one of the chat services, or JSON for a program.',
      }),
      events: oneOrMore(z.enum(['started', 'finished', 'culprit', 'commit', 'missing']))
        .default(['finished', 'culprit'])
        .describe(
          'The events to post: builds that start, builds that finish, culprits that bisection finds, commits whose pipeline has errors, or workers that go missing.',
        ),
      secret: confidential().optional().meta({
        title: 'Signing key',
        description: 'Each request is signed with this key. Write it as %(secret:name)s.',
      }),
      headers: z
        .record(headerName, confidential())
        .default({})
        .describe('HTTP headers to send with each request.'),
    })
    .describe('Posts to Slack, Discord, Mattermost, or a program of your own.'),

  summary: ({ url, format }) => `${NAMES[format]} to ${hostOf(url)}`,

  hearsCommits: true,

  wants(report, { options: { events, format } }) {
    if (report.kind !== 'commit') return events.some((event) => event === report.kind);
    // A program that asks for finished builds expects each report to have a build.
    const isAsked = events.includes('commit') || (format !== 'json' && events.includes('finished'));
    return isAsked && isFailedCommit(report);
  },

  open: (reporter) => ({
    async send(report, { signal }) {
      const { url, format, secret } = reporter.options;
      const body = JSON.stringify(formats[format](report));
      const headers: Record<string, string> = {
        'X-Headrace-Event': report.kind,
        'X-Headrace-Delivery': report.id,
      };
      for (const [name, value] of Object.entries(reporter.options.headers))
        headers[name] = await reporter.reveal(value);
      if (secret !== undefined) {
        const signature = createHmac('sha256', await reporter.reveal(secret)).update(body);
        headers['X-Headrace-Signature'] = `sha256=${signature.digest('hex')}`;
      }
      const { host } = await deliver({
        url: withDiscordVersion(await reporter.reveal(url)),
        headers,
        body,
        signal,
      });
      return `Posted to ${host}.`;
    },
  }),
});
