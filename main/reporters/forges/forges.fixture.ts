import type { HookAnswer, HookRequest } from '../../../e2e/support/hook-server.ts';

// Stand-ins for the forges, each for the project team/widget. They are written from the documentation of each
// API and, for GitLab's transitions and GitHub's limits on text, from the errors that those are known to give.

export const TOKEN = 'forge-token-1234';

export interface StandIn {
  /** The statuses that it has accepted, oldest first. */
  readonly statuses: Record<string, string | undefined>[];
  readonly answer: (request: HookRequest) => HookAnswer;
}

function json(status: number, body: object): HookAnswer {
  return { status, body: JSON.stringify(body) };
}

function standIn(
  project: string,
  isSignedIn: (headers: HookRequest['headers']) => boolean,
  errorAnswerOf: (status: Record<string, string>, earlier: StandIn['statuses']) => HookAnswer | undefined,
): StandIn {
  const statuses: StandIn['statuses'] = [];
  function answer({ path, headers, body }: HookRequest): HookAnswer {
    if (!isSignedIn(headers)) return json(401, { message: 'Bad credentials' });
    if (path === project) return json(200, { permissions: { push: true } });
    const [before, sha = ''] = path.split('/statuses/');
    if (before !== project || !/^[\da-f]{40}$/.test(sha)) return json(404, { message: 'Not Found' });
    const status = { ...(JSON.parse(body) as Record<string, string>), sha };
    const onCommit = statuses.filter((each) => each.sha === sha);
    const errorAnswer = errorAnswerOf(status, onCommit);
    if (!errorAnswer) statuses.push(status);
    return errorAnswer ?? json(201, status);
  }
  return { statuses, answer };
}

export function githubStandIn(): StandIn {
  return standIn(
    '/api/v3/repos/team/widget',
    (headers) => headers.authorization === `Bearer ${TOKEN}` && Boolean(headers['user-agent']),
    ({ state = '', description = '', context }, earlier) => {
      const error = [
        !['error', 'failure', 'pending', 'success'].includes(state) && 'state is not included in the list',
        description.length > 140 && 'description is too long (maximum is 140 characters)',
        /[\u{10000}-\u{10ffff}]/u.test(description) && "description doesn't accept 4-byte Unicode",
        earlier.filter((each) => each.context === context).length >= 1000 &&
          'This SHA and context has reached the maximum number of statuses.',
      ].find(Boolean);
      return error ? json(422, { message: 'Validation Failed', errors: [{ message: error }] }) : undefined;
    },
  );
}

/** A project is named by its path or its id. */
export function gitlabStandIn(project = 'team%2Fwidget'): StandIn {
  return standIn(
    `/api/v4/projects/${project}`,
    (headers) => headers['private-token'] === TOKEN,
    (status, earlier) => {
      const { state = '', name } = status;
      if (!['pending', 'running', 'success', 'failed', 'canceled', 'skipped'].includes(state))
        return json(400, { error: 'state does not have a valid value' });
      if (Object.values(status).some((text) => text.length > 255))
        return json(400, { message: 'is too long (maximum is 255 characters)' });
      const isRunning = earlier.findLast((each) => each.name === name)?.state === 'running';
      return isRunning && ['pending', 'running'].includes(state)
        ? json(400, { message: 'Cannot transition status via :run from :running' })
        : undefined;
    },
  );
}

/** As Gitea 1.25 does, it takes any word for a state, and answers 500 for the commits that it `lacks`. */
export function giteaStandIn(lacks: string[] = []): StandIn {
  return standIn(
    '/api/v1/repos/team/widget',
    (headers) => headers.authorization === `token ${TOKEN}`,
    ({ sha = '' }) => (lacks.includes(sha) ? json(500, { message: '' }) : undefined),
  );
}
