import type { Context } from 'hono';
import { UserError } from '../../../errors/user-error.ts';
import type { Farm } from '../../../model/farm.ts';
import type { InvitationView } from '../../../model/views/workers/invitation.ts';
import { isLoopback } from '../../../network/loopback.ts';
import type { InboundRegistry } from '../../../workers/inbound/inbound-registry.ts';
import type { WorkerEditor } from '../../../workers/worker-editor.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { baseUrlOf } from '../../status/links.ts';
import { named } from '../addressing.ts';

interface Deps {
  readonly farm: () => Farm;
  readonly workerEditor: Pick<WorkerEditor, 'addInbound'>;
  readonly inboundRegistry: Pick<InboundRegistry, 'tokenOf' | 'renewToken'>;
}

const ONLY_HERE =
  'That address works only on this computer. For another, set web.listen and web.publicUrl in farm.yaml.';
const UNENCRYPTED =
  'Plain HTTP lets the network read the token and run commands on the worker. Use web.tls or an HTTPS proxy.';

/** Adds inbound workers, and gives the command with which one dials in. */
export function inboundWorkerRoutes({ farm, workerEditor, inboundRegistry }: Deps): Endpoint[] {
  function invitationOf(worker: string, context: Context): InvitationView {
    const url = baseUrlOf(context, farm());
    const { hostname, protocol } = new URL(url);
    const token = inboundRegistry.tokenOf(worker);
    const master = /^[\w:/.-]+$/.test(url) ? url : `"${url}"`;
    return {
      worker,
      token,
      command: `headrace agent --master ${master} --token ${token}`,
      warning: isLoopback(hostname.replace(/^\[|\]$/g, ''))
        ? ONLY_HERE
        : protocol === 'http:'
          ? UNENCRYPTED
          : null,
    };
  }

  return [
    endpoint(
      'POST /inbound-workers',
      {
        role: 'admin',
        summary: 'Add an inbound worker to farm.yaml',
        audit: ({ name }) => name,
        status: 201,
      },
      async ({ body: { name }, context }) => {
        await workerEditor.addInbound(name);
        return invitationOf(name, context);
      },
    ),
    endpoint(
      'POST /workers/:name/invitation',
      {
        role: 'admin',
        summary: "Show an inbound worker's token",
        audit: ({ renew }) => (renew ? 'renewed' : ''),
      },
      ({ params, body, context }) => {
        const { name, type } = named('worker', farm().workers, params.name);
        if (type !== 'inbound')
          throw new UserError('conflict', `"${name}" is of type "${type}". Only an inbound worker dials in.`);
        if (body.renew) inboundRegistry.renewToken(name);
        return invitationOf(name, context);
      },
    ),
  ];
}
