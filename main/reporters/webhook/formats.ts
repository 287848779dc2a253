import type { Report } from '../../sdk/report.ts';
import { digestOf, type Tone } from '../digest.ts';
import { chatText, defuse, type Dialect } from './chat-text.ts';

const SLACK_SECTION_LIMIT = 3000;
const DISCORD_DESCRIPTION_LIMIT = 4096;
/** Mattermost takes 16,383, or 4,000 where its database is old. This leaves room for the headline in either. */
const MATTERMOST_BODY_LIMIT = 2500;

const SIGNS: Record<Tone, string> = { good: '✅', caution: '⚠️', bad: '❌', neutral: '⚪' };
const COLOURS: Record<Tone, number> = { good: 0x2da44e, caution: 0xd4a72c, bad: 0xcf222e, neutral: 0x8c959f };

function entities(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

const mrkdwn: Dialect = {
  escape: (text) => defuse(entities(text)),
  escapeCode: (text) => defuse(entities(text)),
  bold: (text) => `*${text}*`,
};

const markdown: Dialect = {
  escape: (text) => defuse(text.replace(/[\\`*_~|<>[\]]|^[-#+]/g, '\\$&')),
  escapeCode: defuse,
  bold: (text) => `**${text}**`,
};

function markdownLink(text: string, url: string): string {
  return `[${markdown.escape(text)}](${url.replaceAll('(', '%28').replaceAll(')', '%29')})`;
}

function slack(report: Report): object {
  const digest = digestOf(report);
  const text = `${SIGNS[digest.tone]} <${entities(digest.url)}|${mrkdwn.escape(digest.headline)}>`;
  const blocks = [text, chatText(digest, mrkdwn, SLACK_SECTION_LIMIT)]
    .filter(Boolean)
    // Without `verbatim`, Slack looks for names and channels to link.
    .map((part) => ({ type: 'section', text: { type: 'mrkdwn', text: part, verbatim: true } }));
  return { text, blocks, unfurl_links: false };
}

function discord(report: Report): object {
  const digest = digestOf(report);
  const description = chatText(digest, markdown, DISCORD_DESCRIPTION_LIMIT);
  return {
    // Inside a link's text, Discord shows the backslash of an escape.
    content: `${SIGNS[digest.tone]} ${markdown.bold(markdown.escape(digest.headline))} ${markdownLink('Open', digest.url)}`,
    embeds: [{ description, color: COLOURS[digest.tone] }],
    allowed_mentions: { parse: [] },
  };
}

function mattermost(report: Report): object {
  const digest = digestOf(report);
  const headline = `${SIGNS[digest.tone]} ${markdown.bold(markdownLink(digest.headline, digest.url))}`;
  return { text: `${headline}\n${chatText(digest, markdown, MATTERMOST_BODY_LIMIT)}` };
}

/** The body of the request, for each format. */
export const formats = { json: (report: Report): object => report, slack, discord, mattermost };
