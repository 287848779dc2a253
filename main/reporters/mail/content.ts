import { z } from 'zod';
import { messageOf } from '../../errors/user-error.ts';
import { fill } from '../../model/template.ts';
import { headlineOf, oneLine, type Report, type ReportOf } from '../../sdk/report.ts';
import type { Reporter } from '../../sdk/reporter.ts';
import { clip } from '../../text/clip.ts';
import { digestOf } from '../digest.ts';
import { asHtml } from './as-html.ts';
import { asText } from './as-text.ts';
import { type Attachment, attachmentsOf } from './attachments.ts';
import type { MailOptions } from './options.ts';

export interface Content {
  readonly subject: string;
  readonly text?: string;
  readonly html?: string;
  readonly attachments?: Attachment[];
}

const MAX_SUBJECT = 250;

const customMessage = z
  .strictObject({ subject: z.string(), text: z.string(), html: z.string() })
  .partial()
  .refine(({ text, html }) => Boolean(text) || Boolean(html));

export async function contentOf(report: Report, reporter: Reporter<MailOptions>): Promise<Content> {
  const standard = `[${report.farm.name}] ${headlineOf(report)}`;
  const isOfBuild = report.kind === 'finished';
  const custom = isOfBuild ? await customOf(report, reporter) : undefined;
  const subject = custom?.subject ?? (isOfBuild ? subjectOf(report, reporter) : undefined) ?? standard;
  const digest = digestOf(report);
  return {
    ...(custom ?? { text: asText(digest), html: asHtml(digest, report.farm.name) }),
    subject: clip(oneLine(subject), MAX_SUBJECT),
    attachments: isOfBuild ? await attachmentsOf(reporter.logsOf(report.build), reporter.options) : [],
  };
}

function subjectOf(report: ReportOf<'finished'>, reporter: Reporter<MailOptions>): string | undefined {
  const { subject } = reporter.options;
  const { properties, builder, result, branch, revision } = report.build;
  const source = { branch: branch ?? '', revision: revision ?? '' };
  const own = { builder, result, projectName: report.farm.name, headline: headlineOf(report) };
  try {
    return subject && fill(subject, { ...properties, ...source, ...own });
  } catch (error) {
    reporter.warn(`The default subject was used. ${messageOf(error)}`);
    return undefined;
  }
}

/** The mail that `customMesg` writes. If that function fails, the default mail is sent, which is better than none. */
async function customOf(
  report: ReportOf<'finished'>,
  reporter: Reporter<MailOptions>,
): Promise<Partial<Content> | undefined> {
  const { customMesg } = reporter.options;
  if (customMesg === undefined) return undefined;
  try {
    const written = await reporter.call(customMesg, structuredClone(report), reporter.logsOf(report.build));
    if (written === undefined) return undefined;
    const { data } = customMessage.safeParse(typeof written === 'string' ? { text: written } : written);
    if (!data) throw new Error('it must return text, or { subject, text, html } with text or html.');
    return data;
  } catch (error) {
    reporter.warn(`The default message was sent, because ${customMesg} failed: ${messageOf(error)}`);
    return undefined;
  }
}
