import { z } from 'zod';
import { isPullRequest } from '../../model/source/pull-request.ts';
import { isFailure, isPass, type Result } from '../../model/result.ts';
import { tagNameOf } from '../../model/source/tag.ts';
import { clip } from '../../text/clip.ts';
import type { HttpAnswer } from '../http.ts';
import type { Call, Forge } from './forge.ts';

const MAX_LENGTH = 255;

function stateOf(result: Result | null): 'running' | 'success' | 'failed' | 'canceled' {
  if (result === null) return 'running';
  return isPass(result) ? 'success' : isFailure(result) ? 'failed' : 'canceled';
}

/** A link or a ref is of no use once it is cut. */
function ifItFits(text: string | null): string | undefined {
  return text !== null && text.length <= MAX_LENGTH ? text : undefined;
}

const withId = z.object({ id: z.int() });
const mergeRequest = z.object({ source_project_id: z.int(), source_branch: z.string() });

async function read<Value>(call: Call, path: string, schema: z.ZodType<Value>): Promise<Value | undefined> {
  const { body } = await call(path);
  try {
    return schema.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

type Post = (ref: string | null, project?: string) => Promise<HttpAnswer>;

/** A merge request shows only the statuses of its source branch, which may be in a fork that the token cannot write to. */
async function postToSource(ref: string, call: Call, post: Post): Promise<HttpAnswer | undefined> {
  const source = await read(call, `/merge_requests/${ref.split('/')[2] ?? ''}`, mergeRequest);
  const answer = source && (await post(source.source_branch, String(source.source_project_id)));
  return answer && ![403, 404].includes(answer.status) ? answer : undefined;
}

/** A project that has moved can still be read at its old path, but written to only by its id. */
async function postToProject(ref: string | null, call: Call, post: Post): Promise<HttpAnswer> {
  const answer = await post(ref);
  const moved = answer.status === 405 ? await read(call, '', withId) : undefined;
  return moved ? post(ref, String(moved.id)) : answer;
}

export const gitlab: Forge = {
  name: 'GitLab',
  permission: 'the scope api, and the role Developer, or Maintainer for a protected branch',
  paceMs: 0,
  apiUrlOf: ({ origin }) => `${origin.replace('//altssh.gitlab.com', '//gitlab.com')}/api/v4`,

  // Groups nest, so only the API's address tells where GitLab's own path ends.
  projectOf({ path }, apiUrl) {
    const root = new URL(apiUrl).pathname.replace(/api\/v4$/, '');
    const whole = `/${path.join('/')}`;
    return whole.slice(whole.startsWith(root) ? root.length : 1);
  },
  pathOf: (project) => `/projects/${encodeURIComponent(project)}`,
  headers: (token) => ({ 'private-token': token }),

  async setStatus({ revision, branch, result, context, description, url }, call) {
    const post: Post = (ref, project) =>
      call(
        `/statuses/${revision}`,
        {
          state: stateOf(result),
          name: clip(context, MAX_LENGTH),
          description: clip(description, MAX_LENGTH),
          target_url: ifItFits(url),
          ref: ifItFits(ref),
        },
        project,
      );
    const inRequest = isPullRequest(branch) ? await postToSource(branch, call, post) : undefined;
    const answer = inRequest ?? (await postToProject(tagNameOf(branch) ?? branch, call, post));
    // The status is "running" already, for an earlier attempt or another build.
    const isRepeated = result === null && answer.status === 400 && answer.body.includes('Cannot transition');
    return isRepeated ? undefined : answer;
  },

  failureOf: ({ status }) =>
    status === 409 ? new Error('GitLab is busy with another status of that commit.') : undefined,
};
