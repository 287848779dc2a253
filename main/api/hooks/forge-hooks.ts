import { Hono } from 'hono';
import type { Repositories } from '../../changes/repositories.ts';
import { type WebhookSecretDeps, WebhookSecrets } from '../../changes/webhook-secrets.ts';
import { problem } from '../http/problem.ts';
import { bodyOf } from '../http/request-body.ts';
import { isSignedWith, proofIn } from './signature.ts';

export interface HookDeps extends WebhookSecretDeps {
  readonly repositories: Pick<Repositories, 'poller'>;
}

/** The most that GitHub and GitLab send. */
const MAX_BODY_BYTES = 25 * 2 ** 20;

/** Takes the webhooks of forges. A webhook only starts a poll, so nothing is built twice, and no payload is trusted. */
export function forgeHooks(deps: HookDeps): Hono {
  const { farm, repositories } = deps;
  const secrets = new WebhookSecrets(deps);
  const app = new Hono();
  app.post('/hooks/:repository', async (context) => {
    const name = context.req.param('repository');
    const { headers } = context.req.raw;
    const { webhookSecret } = farm().repositories.get(name) ?? {};
    if (!webhookSecret) return problem(404, 'No repository of that name has a "webhookSecret" in farm.yaml.');
    const proof = proofIn(headers);
    if (!proof)
      return problem(401, 'The webhook is not signed. Give it the secret in its settings on the forge.');
    const secret = await secrets.read(webhookSecret);
    if (!secret)
      return problem(503, 'The "webhookSecret" is empty or cannot be read. See the master\'s log.');
    if (!(await isSignedWith(proof, secret, bodyOf(context, MAX_BODY_BYTES))))
      return problem(403, 'The secret of the webhook is not the "webhookSecret" of the repository.');

    if (headers.get('x-github-event') === 'ping') return context.json({ polling: false });
    // The poll is not awaited, since a forge waits only a few seconds for its answer.
    repositories.poller(name)?.pollSoon();
    return context.json({ polling: true }, 202);
  });
  return app;
}
