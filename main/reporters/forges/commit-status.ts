import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { confidential, reference, text } from '../../model/options.ts';
import {
  defineReporter,
  type ReportTransport,
  Rejection,
  type Reporter,
  type ReporterType,
} from '../../sdk/reporter.ts';
import { exchangeWithinOrigin, failureOf, type HttpAnswer } from '../http.ts';
import type { Forge } from './forge.ts';
import { isAboutCommit, statusOf } from './status-of.ts';
import { repositoryOf, targetOf } from './target.ts';

const FROM_URL = "By default, it is derived from the repository's URL.";

const shared = {
  repository: reference('repository').optional().meta({
    common: true,
    description: 'The repository whose commits get a status. It is required if the farm has several.',
  }),
  project: text(
    z.string().regex(/^(?!(.*\/)?\.+(\/|$))[\w.+-]+(\/[\w.+-]+)*$/, 'expected a path, such as team/widget'),
  )
    .optional()
    .describe(`The project's path on the forge, such as team/widget. ${FROM_URL}`),
  apiUrl: z
    .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
    .optional()
    .meta({ title: 'API URL', description: `The URL of the forge's API. ${FROM_URL}` }),
  context: text(z.string().regex(/^\P{Cc}{0,100}$/u, 'expected one line of up to 100 characters'))
    .default('headrace')
    .describe("The prefix of each commit status's name. A slash and the builder's name follow it."),
};

type Options = z.infer<z.ZodObject<typeof shared>> & { token: string };

const withPermissions = z.object({ permissions: z.object({ push: z.boolean() }) });

/** A reporter that marks each commit on a forge as pending, and then with the result of its build. */
export function commitStatusReporter(forge: Forge): ReporterType<Options> {
  const token = confidential(z.string().min(1, 'expected a token, as %(secret:name)s')).meta({
    common: true,
    description: `An access token, written as %(secret:name)s. It needs ${forge.permission}.`,
  });
  return defineReporter<Options>({
    options: z.object({ token, ...shared }).describe(`Shows each build on its commit in ${forge.name}.`),
    hearsPullRequests: true,
    hearsCommits: true,
    hearsEveryEnd: true,
    summary({ project, repository }) {
      const subject = project ?? repository;
      return `Commit status on ${forge.name}${subject ? `, for ${subject}` : ''}`;
    },
    check(options, farm) {
      const target = targetOf(forge, farm, options);
      return 'message' in target ? target : undefined;
    },
    wants: (report, reporter) =>
      isAboutCommit(report, reporter.farm(), repositoryOf(reporter.farm(), reporter.options)),
    open: (reporter) => transportOf(forge, reporter),
  });
}

function transportOf(forge: Forge, reporter: Reporter<Options>): ReportTransport {
  const { options } = reporter;
  let nextPostAt = 0;
  return {
    async send(report, { signal }): Promise<string | undefined> {
      const target = targetOf(forge, reporter.farm(), options);
      if ('message' in target) throw new Rejection(target.message);
      const headers = forge.headers((await reporter.reveal(options.token)).trim());

      if (!('build' in report || 'commit' in report)) {
        const answer = await exchangeWithinOrigin({ method: 'GET', url: target.url, headers, signal });
        throwIfFailed(answer, forge, target.project);
        if (mayOnlyRead(answer))
          throw new Rejection(`The token may read ${target.project}, but not write to it.`);
        return `The token opens ${target.project} on ${answer.host}. A test sets no status.`;
      }
      const answer = await forge.setStatus(
        statusOf(report, options.context),
        async (path, body, project = target.project) => {
          await sleep(Math.max(0, nextPostAt - performance.now()), undefined, { signal });
          const answered = await exchangeWithinOrigin({
            method: body ? 'POST' : 'GET',
            url: target.apiUrl + forge.pathOf(project) + path,
            headers,
            body: body && JSON.stringify(body),
            signal,
          });
          nextPostAt = performance.now() + forge.paceMs;
          return answered;
        },
      );
      if (answer) throwIfFailed(answer, forge, target.project);
      return undefined;
    },
  };
}

function throwIfFailed(answer: HttpAnswer, forge: Forge, project: string): void {
  const failure = forge.failureOf?.(answer, Date.now()) ?? failureOf(answer, Date.now());
  if (!failure) return;
  if (answer.status < 400 || answer.status === 405)
    throw new Rejection(
      `${answer.host} answered ${answer.status}, so ${project} may have moved. Correct the repository's "url", or "project" and "apiUrl".`,
    );
  // A forge hides a private project from a token that may not see it.
  if (failure instanceof Rejection && [401, 403, 404].includes(answer.status))
    throw new Rejection(
      `${failure.message} Check that the token is for ${project}, with ${forge.permission}.`,
    );
  throw failure;
}

function mayOnlyRead({ body }: HttpAnswer): boolean {
  try {
    return withPermissions.safeParse(JSON.parse(body)).data?.permissions.push === false;
  } catch {
    throw new Rejection('The answer is not that of an API. Check "apiUrl".');
  }
}
