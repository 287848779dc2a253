import { z } from 'zod';
import { SlowPattern } from '../../agent/protocol/pattern-limit.ts';
import { globs } from '../config/schema/pipeline.ts';
import { flag, oneOrMore, text } from '../model/options.ts';
import type { When } from '../model/pipeline.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { tagNameOf } from '../model/source/tag.ts';
import { matcher } from '../patterns/globs.ts';
import { errorIn } from '../schedulers/calendar.ts';
import { reasonNotToStart } from '../workflows/events.ts';

/** What was pushed, or would be. */
export interface Push {
  /** A branch's name, or the ref of a tag or of a pull request. */
  readonly branch: string;
  /** The files that the push changes. Null if they are not known, which passes every filter. */
  readonly files: readonly string[] | null;
}

const cron = text().superRefine((written, context) => {
  const message = errorIn({ cron: written });
  if (message !== undefined) context.addIssue({ code: 'custom', message });
});

const triggers = z.object({
  branches: globs.optional().describe('Names or globs: * stops at a slash, ** does not, and ! leaves out.'),
  tags: globs.optional().describe('Names or globs of tags.'),
  pullRequests: flag().optional().describe('Whether pull requests start it.'),
  files: globs
    .optional()
    .describe('A branch or a pull request starts it only if one of these files changed.'),
  cron: oneOrMore(cron)
    .optional()
    .describe("Five cron fields, in the master's time zone. It builds the default branch."),
  manual: flag().optional().describe('Only a force starts it, or a builder that needs it.'),
});

/** A builder's `when`. Naming any trigger turns off the triggers that are not named. */
export const whenOptions = z
  .preprocess((written) => (written === 'manual' ? { manual: true } : written), triggers)
  .prefault({})
  .transform(({ branches, tags, pullRequests, files, cron, manual }): When => {
    const isUsual = !(branches ?? tags ?? cron) && !pullRequests && !manual;
    return {
      branches: branches ?? (isUsual ? ['**'] : []),
      tags: tags ?? [],
      pullRequests: pullRequests ?? isUsual,
      files,
      cron: cron ?? [],
    };
  })
  .describe('What starts it. By default every pushed branch and pull request, and no tag.');

/** Why a push does not start a builder, or undefined if it does. It throws `SlowPattern` for a ref's glob. */
export function reasonNotToRun(when: When, { branch, files }: Push): string | undefined {
  if (when.events) return reasonNotToStart(when.events, { branch, files });
  const matches = (patterns: readonly string[], name: string): boolean =>
    patterns.length > 0 && matcher(patterns)(name);
  const tag = tagNameOf(branch);
  if (tag !== undefined) return matches(when.tags, tag) ? undefined : onlyWhen(when);
  if (!(isPullRequest(branch) ? when.pullRequests : matches(when.branches, branch))) return onlyWhen(when);
  if (!when.files || files === null || changesOneOf(when.files, files)) return undefined;
  return `no changed file matches ${when.files.join(', ')}`;
}

/** Whether a commit's message asks for no build. */
export function saysSkipCi(message: string): boolean {
  return /\[(skip ci|ci skip|no ci)\]/i.test(message);
}

function changesOneOf(patterns: readonly string[], files: readonly string[]): boolean {
  try {
    return matcher(patterns)(files);
  } catch (error) {
    // A pattern that is too slow counts as a match, since one build too many is better than a commit that is never
    // built.
    if (error instanceof SlowPattern) return true;
    throw error;
  }
}

function onlyWhen({ branches, tags, pullRequests, cron }: When): string {
  const occasions = [
    branches.length > 0 && (branches.join() === '**' ? 'branches' : `the branches ${branches.join(', ')}`),
    tags.length > 0 && `the tags ${tags.join(', ')}`,
    pullRequests && 'pull requests',
    cron.length > 0 && 'its schedule',
  ].filter((occasion) => occasion !== false);
  return occasions.length > 0 ? `it runs only on ${occasions.join(' and on ')}` : 'it runs only when forced';
}
