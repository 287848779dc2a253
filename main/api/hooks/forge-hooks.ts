import { Hono } from 'hono';
import type { Logger } from 'pino';
import type { Repositories } from '../../changes/repositories.ts';
import { messageOf } from '../../errors/user-error.ts';
import { ReporterSecrets } from '../../reporters/reporter-secrets.ts';
import type { SecretReader } from '../../secrets/read-secret.ts';
import { problem } from '../http/problem.ts';
import { bodyOf } from '../http/request-body.ts';
import type { Presenter } from '../views/presenter.ts';
import { holds, proofIn } from './signature.ts';

export interface HookDeps {
  readonly log: Logger;
  readonly presenter: Presenter;
  readonly repositories: Pick<Repositories, 'poller'>;
  readonly readSecret: SecretReader;
}

/** The most that GitHub and GitLab send. */
const MAX_BODY_BYTES = 25 * 2 ** 20;
/** Reading a secret may run a command, which a stranger must not be able to do at will. */
const SECRET_KEPT_MS = 5000;
const SECRET_TIMEOUT_MS = 60_000;

/** Takes the webhooks of forges. One only sets off a poll, so nothing is built twice or on a payload's word. */
export function forgeHooks({ log, presenter, repositories, readSecret }: HookDeps): Hono {
  const revealed = new Map<string, Promise<string>>();

  /** Empty if it cannot be read. */
  function reveal(written: string): Promise<string> {
    const kept = revealed.get(written);
    if (kept) return kept;
    const secrets = new ReporterSecrets((name) =>
      readSecret(presenter.definitions.secrets.get(name) ?? { name }, AbortSignal.timeout(SECRET_TIMEOUT_MS)),
    );
    const secret = secrets.reveal(written).catch((error: unknown) => {
      log.warn(`A webhook cannot be checked. ${messageOf(error)}`);
      return '';
    });
    revealed.set(written, secret);
    void secret.then(() => setTimeout(() => revealed.delete(written), SECRET_KEPT_MS).unref());
    return secret;
  }

  const app = new Hono();
  app.post('/hooks/:repository', async (context) => {
    const name = context.req.param('repository');
    const { headers } = context.req.raw;
    const { webhookSecret } = presenter.definitions.repositories.get(name) ?? {};
    if (!webhookSecret) return problem(404, 'No repository of that name has a "webhookSecret" in farm.yaml.');
    const proof = proofIn(headers);
    if (!proof)
      return problem(401, 'The webhook is not signed. Give it the secret in its settings on the forge.');
    const secret = await reveal(webhookSecret);
    if (!secret)
      return problem(503, 'The "webhookSecret" is empty or cannot be read. See the master\'s log.');
    if (!(await holds(proof, secret, bodyOf(context, MAX_BODY_BYTES))))
      return problem(403, 'The secret of the webhook is not the "webhookSecret" of the repository.');

    if (headers.get('x-github-event') === 'ping') return context.json({ polling: false });
    // A forge waits only seconds for its answer.
    repositories.poller(name)?.pollSoon();
    return context.json({ polling: true }, 202);
  });
  return app;
}
