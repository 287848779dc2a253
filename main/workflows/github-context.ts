import type { Change } from '../model/source/change.ts';
import type { Farm } from '../model/farm.ts';
import { DISPATCH_PROPERTY, scheduleOf } from '../model/pipeline.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { splitTry } from '../model/source/revision.ts';
import { tagNameOf } from '../model/source/tag.ts';
import type { JsonObject } from '../model/workflow.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Store } from '../store/store.ts';
import type { JobBuilder } from './job-builders.ts';
import { asText } from './templates.ts';

export type EventStore = Pick<Store, 'buildsets' | 'changes' | 'refs'>;

/** GitHub's push payload lists at most this many commits. */
const MAX_COMMITS = 20;
const NO_COMMIT = '0'.repeat(40);

export function isDispatch({ schedulerProperties }: Buildset, { pipeline }: JobBuilder): boolean {
  return DISPATCH_PROPERTY in schedulerProperties && pipeline.job.dispatchInputs !== undefined;
}

/** The `github` context, as far as it is known before a worker is chosen. */
export function githubContext(
  store: EventStore,
  farm: Farm,
  buildset: Buildset,
  builder: JobBuilder,
  inputs: JsonObject,
): JsonObject {
  const { repository: name, file, job } = builder.pipeline;
  const defaultBranch = store.refs.defaultBranch(name) ?? '';
  const branch = buildset.branch ?? defaultBranch;
  const sha = splitTry(buildset.revision ?? '').base;
  const { server, owner, repository } = addressOf(farm, name);
  const changes = store.buildsets
    .changeIds(buildset.rebuildOf ?? buildset.id)
    .slice(-MAX_COMMITS)
    .flatMap((id) => store.changes.excerpt(id, { files: 0, comments: 4096 }) ?? []);
  const commits = changes.map(commitOf);
  const actor = buildset.owner ?? authorOf(changes.at(-1)?.who ?? '').name;
  const number = isPullRequest(branch) ? Number(branch.split('/')[2]) : undefined;
  const tag = tagNameOf(branch);
  const ref = number ? `refs/pull/${number}/merge` : tag ? branch : `refs/heads/${branch}`;
  const repo = {
    ...{ name: repository, full_name: `${owner}/${repository}`, owner: { login: owner, name: owner } },
    ...{ default_branch: defaultBranch, html_url: `${server}/${owner}/${repository}`, fork: false },
  };

  const eventOf = (): [string, JsonObject] => {
    const schedule = scheduleOf(buildset.scheduler ?? asText(buildset.schedulerProperties.scheduler));
    if (schedule) return ['schedule', { schedule: schedule.cron }];
    if (isDispatch(buildset, builder)) {
      const texts = Object.fromEntries(Object.entries(inputs).map(([key, value]) => [key, asText(value)]));
      return ['workflow_dispatch', { ref, workflow: file, inputs: texts }];
    }
    if (!number) {
      const head = commits.at(-1) ?? { id: sha, message: '' };
      const flags = { created: false, deleted: false, forced: false };
      return ['push', { ref, before: NO_COMMIT, after: sha, ...flags, commits, head_commit: head }];
    }
    const pullRequest = {
      ...{ number, state: 'open', draft: false, labels: [], user: { login: actor } },
      // Workflows recognise a pull request from a fork by comparing its repository with their own.
      head: {
        ...{ sha, ref: branch },
        ...(buildset.trust === 'trusted'
          ? { label: `${owner}:${branch}`, repo }
          : { label: `:${branch}`, repo: { full_name: '', fork: true } }),
      },
      base: { ref: defaultBranch, label: `${owner}:${defaultBranch}`, repo },
    };
    return ['pull_request', { action: 'synchronize', number, pull_request: pullRequest }];
  };
  const [eventName, payload] = eventOf();
  const api = server === 'https://github.com' ? 'https://api.github.com' : `${server}/api/v3`;
  return {
    ...{ event_name: eventName, event: { ...payload, repository: repo, sender: { login: actor } } },
    ...{ sha, ref, ref_name: ref.split('/').slice(2).join('/'), ref_type: tag ? 'tag' : 'branch' },
    ...{ ref_protected: false, head_ref: number ? branch : '', base_ref: number ? defaultBranch : '' },
    ...{ repository: repo.full_name, repository_owner: owner, actor, triggering_actor: actor },
    ...{ server_url: server, api_url: api, graphql_url: `${api.replace(/\/v3$/, '')}/graphql` },
    ...{ workflow: job.workflow, workflow_ref: `${repo.full_name}/${file}@${ref}`, workflow_sha: sha },
    ...{ job: job.id, run_id: String(buildset.id), run_number: String(buildset.id), run_attempt: '1' },
  };
}

/** A repository that is a folder counts as one on GitHub, named after its last two folders. */
function addressOf(farm: Farm, name: string): Record<'server' | 'owner' | 'repository', string> {
  const { url = name } = (farm.repositories.get(name)?.options ?? {}) as { url?: string };
  const [, host = 'github.com', path = url] =
    /^(?:\w+:\/\/)?(?:[^/]*@)?([\w-]+\.[\w.-]+)[:/](.*)/.exec(url) ?? [];
  const parts = path.replace(/(\.git)?[\\/]*$/, '').split(/[\\/]/);
  const [repository = name, owner = 'local'] = parts.filter((part) => !/^\.*$/.test(part)).reverse();
  return { server: `https://${host}`, owner, repository };
}

function commitOf({ revision, comments, who, committedAt }: Change): JsonObject {
  const author = authorOf(who);
  return {
    id: revision,
    message: comments,
    timestamp: new Date(committedAt).toISOString(),
    author,
    committer: author,
  };
}

function authorOf(who: string): { name: string; email: string } {
  const [name = '', email = ''] = who.split(/[<>]/);
  return { name: name.trim(), email };
}
